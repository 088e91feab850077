#include "io/peer_writer.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace daqio::io {
namespace {

// A blocking pipe that polls as ready takes this much at once. A larger write could outlast a cancel or a timeout.
constexpr size_t kPipeStepBytes = 4096;
// macOS refuses a writev of 2 GiB or more.
constexpr size_t kLargestStepBytes = 1 << 29;

// writev(2) that gives EPIPE and no signal, whatever the program has done with SIGPIPE.
ssize_t writeWithoutSignal(int fd, const iovec (&parts)[2]) {
#ifdef F_SETNOSIGPIPE
  fcntl(fd, F_SETNOSIGPIPE, 1);
  return writev(fd, parts, 2);
#else
  sigset_t pipeSignal, before;
  sigemptyset(&pipeSignal);
  sigaddset(&pipeSignal, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &pipeSignal, &before);
  const ssize_t written = writev(fd, parts, 2);
  const int problem = errno;
  const timespec noWait{};
  // The signal is also raised if the reader leaves in the middle of a write.
  if (written < static_cast<ssize_t>(parts[0].iov_len + parts[1].iov_len)) sigtimedwait(&pipeSignal, nullptr, &noWait);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  errno = problem;
  return written;
#endif
}

}  // namespace

DescriptorWriter::DescriptorWriter(int fd, std::string name) : fd_(fd), name_(std::move(name)) {
  struct stat status{};
  fstat(fd, &status);
  isSocket_ = S_ISSOCK(status.st_mode);
  isPipe_ = S_ISFIFO(status.st_mode);
  mayBlock_ = isPipe_ && !(fcntl(fd, F_GETFL) & O_NONBLOCK);
}

void DescriptorWriter::write(Bytes& first, Bytes& second, Wait wait) const {
  const bool mustNotBlock = mayBlock_ && (wait.timeoutMs >= 0 || wait.cancel);
  const size_t step = mustNotBlock ? kPipeStepBytes : kLargestStepBytes;
  for (bool mustPoll = mustNotBlock; !first.empty() || !second.empty();) {
    if (mustPoll && !Deadline(wait).poll(fd_, POLLOUT)) throw stalled(wait);
    const size_t ofFirst = std::min(first.size(), step), ofSecond = std::min(second.size(), step - ofFirst);
    const ssize_t written = writeOnce(first.first(ofFirst), second.first(ofSecond));
    if (written < 0 && errno != EAGAIN && errno != EINTR) throw SystemError(errno, "write", name_);
    mustPoll = mustNotBlock || written < 0;
    if (written < 0) continue;
    const size_t fromFirst = std::min(first.size(), static_cast<size_t>(written));
    first = first.subspan(fromFirst);
    second = second.subspan(static_cast<size_t>(written) - fromFirst);
  }
}

ssize_t DescriptorWriter::writeOnce(Bytes first, Bytes second) const {
  iovec parts[2] = {{const_cast<uint8_t*>(first.data()), first.size()},
                    {const_cast<uint8_t*>(second.data()), second.size()}};
#ifdef MSG_NOSIGNAL
  if (isSocket_) {
    msghdr message{};
    message.msg_iov = parts;
    message.msg_iovlen = 2;
    return sendmsg(fd_, &message, MSG_NOSIGNAL | MSG_DONTWAIT);
  }
#endif
  if (hasReader()) return writeWithoutSignal(fd_, parts);
  return second.empty() ? ::write(fd_, first.data(), first.size()) : writev(fd_, parts, 2);
}

SystemError DescriptorWriter::stalled(Wait wait) const {
  return {ETIMEDOUT, "write", name_, "the reader took nothing for " + std::to_string(wait.timeoutMs) + " ms"};
}

}  // namespace daqio::io
