#include "io/region_lock.h"

#include <fcntl.h>

#include <cerrno>

#include "io/error.h"

namespace daqio::io {
namespace {

// Locks of an open file conflict with the classic ones of other programs, and also work between threads.
#if defined(__linux__) && defined(F_OFD_SETLK)
constexpr int kSet = F_OFD_SETLK, kGet = F_OFD_GETLK;
#else
constexpr int kSet = F_SETLK, kGet = F_GETLK;
#endif

struct flock region(short type, uint64_t start, uint64_t length) {
  struct flock lock{};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = static_cast<off_t>(start);
  lock.l_len = static_cast<off_t>(length);
  return lock;
}

bool tryLock(int fd, int command, struct flock lock, const std::string& path) {
  if (fcntl(fd, command, &lock) == 0) return true;
  if (errno == EAGAIN || errno == EACCES || errno == EINTR) return false;
  throw SystemError(errno, "fcntl", path);
}

}  // namespace

bool tryLockRegion(int fd, bool exclusive, uint64_t start, uint64_t length, const std::string& path) {
  return tryLock(fd, kSet, region(exclusive ? F_WRLCK : F_RDLCK, start, length), path);
}

bool tryLockAsProcess(int fd, uint64_t start, const std::string& path) {
  return tryLock(fd, F_SETLK, region(F_WRLCK, start, 0), path);
}

void unlockAsProcess(int fd) {
  auto lock = region(F_UNLCK, 0, 0);
  fcntl(fd, F_SETLK, &lock);
}

void unlockRegions(int fd) {
  auto lock = region(F_UNLCK, 0, 0);
  fcntl(fd, kSet, &lock);
}

uint64_t unlockedLength(int fd, uint64_t start, uint64_t length) {
  auto lock = region(F_RDLCK, start, length);
  if (fcntl(fd, kGet, &lock) != 0 || lock.l_type == F_UNLCK) return length;
  const auto lockedFrom = static_cast<uint64_t>(lock.l_start);
  return lockedFrom > start ? lockedFrom - start : 0;
}

}  // namespace daqio::io
