#include "io/sink.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>

#include "io/descriptor.h"
#include "io/error.h"
#include "io/open_file.h"
#include "io/region_lock.h"
#include "io/tcp.h"

namespace daqio::io {
namespace {

// write(2) that gives EPIPE and no signal, whatever the program has done with SIGPIPE.
ssize_t writeWithoutSignal(int fd, Bytes bytes) {
#ifdef F_SETNOSIGPIPE
  fcntl(fd, F_SETNOSIGPIPE, 1);
  return ::write(fd, bytes.data(), bytes.size());
#else
  sigset_t pipeSignal, before;
  sigemptyset(&pipeSignal);
  sigaddset(&pipeSignal, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &pipeSignal, &before);
  const ssize_t written = ::write(fd, bytes.data(), bytes.size());
  const int problem = errno;
  const timespec noWait{};
  // A write that the reader left half way also raises the signal.
  if (written < static_cast<ssize_t>(bytes.size())) sigtimedwait(&pipeSignal, nullptr, &noWait);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = problem;
  return written;
#endif
}

class DescriptorSink final : public Sink {
 public:
  DescriptorSink(Descriptor target, const Peer& peer) : target_(std::move(target)), name_(peer.name) {
    struct stat status{};
    fstat(target_.get(), &status);
    isSocket_ = S_ISSOCK(status.st_mode);
    isPipe_ = S_ISFIFO(status.st_mode);
    mayBlock_ = isPipe_ && !(fcntl(target_.get(), F_GETFL) & O_NONBLOCK);
    takesLocks_ = peer.kind == Peer::Kind::LockedFile;
  }

  void write(Bytes bytes, Wait wait) override {
    if (wait.timeoutMs == 0) wait.timeoutMs = kForever;
    if (takesLocks_ && !holdsLock_) lock(wait);
    for (bool mustPoll = mayBlock_; !bytes.empty();) {
      if (mustPoll && !Deadline(wait).poll(target_.get(), POLLOUT)) throw stalled(wait);
      // A blocking pipe that polls as ready takes this much at once; more could outlast a cancel or a timeout.
      const ssize_t written = writeSome(mayBlock_ ? bytes.first(std::min<size_t>(bytes.size(), 4096)) : bytes);
      if (written < 0 && errno != EAGAIN && errno != EINTR) throw SystemError(errno, "write", name_);
      mustPoll = mayBlock_ || written < 0;
      if (written < 0) continue;
      bytes = bytes.subspan(static_cast<size_t>(written));
      position_ += static_cast<uint64_t>(written);
    }
  }

  void flush(Wait) override {
    if (std::exchange(holdsLock_, false)) unlockRegions(target_.get());
  }

  void close(Wait) override {
    if (target_.close() != 0 && errno != EINTR) throw SystemError(errno, "close", name_);
  }

  bool isLive() const override { return isSocket_ || isPipe_ || takesLocks_; }

 private:
  ssize_t writeSome(Bytes bytes) const {
#ifdef MSG_NOSIGNAL
    if (isSocket_) return send(target_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
#endif
    if (isSocket_ || isPipe_) return writeWithoutSignal(target_.get(), bytes);
    return ::write(target_.get(), bytes.data(), bytes.size());
  }

  void lock(Wait wait) {
    for (Deadline deadline(wait); !tryLockRegion(target_.get(), true, position_, 0, name_);) {
      if (!deadline.pause()) throw stalled(wait);
    }
    holdsLock_ = true;
  }

  SystemError stalled(Wait wait) const {
    return {ETIMEDOUT, "write", name_, "the reader took nothing for " + std::to_string(wait.timeoutMs) + " ms"};
  }

  Descriptor target_;
  std::string name_;
  bool isSocket_, isPipe_, mayBlock_, takesLocks_;
  bool holdsLock_ = false;
  uint64_t position_ = 0;
};

Descriptor openFile(const std::string& path, bool overwrite, Wait wait) {
  struct stat status{};
  // Writing to a pipe or a device overwrites nothing.
  const bool isSpecial = stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
  if (overwrite && isBeingRead(path)) {
    throw SystemError(EBUSY, "open", path,
                      "this program is still reading the file, and writing would destroy it; close the reader first, "
                      "or write to another file");
  }
  const int flags = O_WRONLY | (isSpecial ? 0 : O_CREAT | (overwrite ? O_TRUNC : O_EXCL));
  for (Deadline deadline(wait);;) {
    if (Descriptor file{openPath(path, flags, wait)}) return file;
    if (errno != ENXIO || !S_ISFIFO(status.st_mode)) throw SystemError(errno, "open", path);
    if (!deadline.pause()) throw SystemError(ETIMEDOUT, "open", path, "nobody reads this pipe");
  }
}

Descriptor openTarget(const Peer& peer, bool overwrite, Wait wait) {
  if (peer.isTcp()) return openTcp(peer, wait);
  if (peer.kind != Peer::Kind::Standard) return openFile(peer.name, overwrite, wait);
  Descriptor output(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
  if (!output) throw SystemError(errno, "open", peer.name);
  return output;
}

Compression compressionByEnding(const Peer& peer) {
  if (peer.isTcp()) return Compression::None;
  if (peer.name.ends_with(".gz")) return Compression::Gzip;
  return peer.name.ends_with(".zst") ? Compression::Zstd : Compression::None;
}

}  // namespace

std::unique_ptr<Sink> openSink(const Peer& peer, SinkOptions options, Wait wait) {
  return compressed(std::make_unique<DescriptorSink>(openTarget(peer, options.overwrite, wait), peer),
                    options.compression == Compression::Auto ? compressionByEnding(peer) : options.compression,
                    options.threads);
}

}  // namespace daqio::io
