#include "io/open_file.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <set>

#include "io/error.h"

namespace daqio::io {
namespace {

struct MarkList {
  std::mutex mutex;
  std::set<const ReadingMark*> marks;
};

// The list is never destroyed, because a source may outlive the static objects. Its lock is held across fork(), so
// that the child does not inherit it from a thread that no longer exists.
MarkList& markList() {
  static MarkList* const list = [] {
    const auto unlock = [] { markList().mutex.unlock(); };
    pthread_atfork([] { markList().mutex.lock(); }, unlock, unlock);
    return new MarkList;
  }();
  return *list;
}

}  // namespace

int openPath(const std::string& path, int flags, mode_t permissions, Wait wait) {
  if (wait.timeoutMs == 0) wait.timeoutMs = kForever;
  for (Deadline deadline(wait);;) {
    const int fd = open(path.c_str(), flags | O_CLOEXEC | O_NONBLOCK, permissions);
    // The failed call has asked the holder to give up its lease, and the system enforces that after a while.
    if (fd >= 0 || (errno != EWOULDBLOCK && errno != EINTR)) return fd;
    if (!deadline.pause()) throw SystemError(ETIMEDOUT, "open", path, "another program holds a lease on the file");
  }
}

ReadingMark::ReadingMark(int fd) {
  struct stat status{};
  if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode)) return;
  device_ = status.st_dev;
  inode_ = status.st_ino;
  const std::lock_guard lock(markList().mutex);
  markList().marks.insert(this);
  isListed_ = true;
}

ReadingMark::~ReadingMark() {
  if (!isListed_) return;
  const std::lock_guard lock(markList().mutex);
  markList().marks.erase(this);
}

bool isBeingRead(const std::string& path) {
  struct stat status{};
  // An empty file has nothing to lose, and its reader may be waiting for this very writer.
  if (stat(path.c_str(), &status) != 0 || status.st_size == 0) return false;
  const std::lock_guard lock(markList().mutex);
  return std::any_of(markList().marks.begin(), markList().marks.end(), [&](const ReadingMark* mark) {
    return mark->device_ == status.st_dev && mark->inode_ == status.st_ino && !mark->isAtEnd_;
  });
}

}  // namespace daqio::io
