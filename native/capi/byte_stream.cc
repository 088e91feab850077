// How a ByteStream reads and writes.
#include "capi/byte_stream.h"

#include <cerrno>

#include "io/region_lock.h"

namespace daqio::capi {
namespace {

// From this size on, a read goes straight to the caller's memory: the copy would cost more than another system call.
constexpr size_t kDirectReadBytes = 32 << 10;
// A reader holds its lock for a moment at each read. That must not fail a writer whose timeout is 0.
constexpr int kReadLockGraceMs = 50;

}  // namespace

void ByteStream::noteError(const std::exception& error) {
  const auto* system = dynamic_cast<const SystemError*>(&error);
  const int number = system ? system->number : EIO;
  status = number == ETIMEDOUT ? BUFIO_TIMEDOUT : number == ENOSPC && type == BUFIO_MEM ? BUFIO_NOSPACE : -number;
}

int ByteStream::prepareRead() {
  if (type == BUFIO_MEM && (!canRead_ || !mem_addr)) return status = -EPIPE;
  if (!canRead_) return status = -EBADF;
  // The stream's own lock would keep it from reading.
  if (has_write_lock) flush(io_timeout_ms);
  return BUFIO_OKAY;
}

int ByteStream::noteStop(io::Flow flow, Patience patience) {
  if (flow == io::Flow::Data) return BUFIO_OKAY;
  if (flow == io::Flow::Timeout) {
    const bool isOnlyLook = patience.awaitsMore && patience.timeoutMs == 0 && feed_.isStream();
    return isOnlyLook ? BUFIO_TIMEDOUT : status = BUFIO_TIMEDOUT;
  }
  if (type == BUFIO_SOCKET && feed_.endedEarly()) return status = -ECONNRESET;
  // A closed socket is an ordinary end for a read, but whoever waits for more must learn that none can come.
  return status = isPipe_ || (type == BUFIO_SOCKET && patience.awaitsMore) ? -EPIPE : BUFIO_EOF;
}

int ByteStream::fillFromPeer(size_t count, Patience patience) {
  if (const int refusal = prepareRead()) return refusal;
  return notingErrors([&] { return noteStop(feed_.fill(count, patience), patience); });
}

int ByteStream::readFromPeer(MutableBytes& into) {
  const bool isLocked = type == BUFIO_LOCKEDFILE;
  if (isLocked || feed_.isMemory() || into.size() - feed_.bytes().size() < kDirectReadBytes) {
    const int stop = fillFromPeer(into.size(), patience());
    // A read that meets a lock takes nothing, so the program can simply repeat it.
    if (!isLocked || stop != BUFIO_TIMEDOUT) deliver(into);
    return stop;
  }
  return notingErrors([&] {
    const io::ReadResult result = feed_.readInto(into, patience());
    into = into.subspan(result.bytes);
    return noteStop(result.flow, patience());
  });
}

io::Wait ByteStream::writeWait(int timeoutMs) const {
  return {type == BUFIO_PIPE ? io::kForever : std::max(timeoutMs, io::kForever)};
}

void ByteStream::overflow(Bytes& bytes, int timeoutMs) {
  notingErrors([&] {
    const bool isMemory = type == BUFIO_MEM;
    if (!canWrite_) throw SystemError(isMemory ? EPIPE : EBADF, "write", name(), "the stream is open for reading");
    if (isMemory && !mem_addr) throw SystemError(EPIPE, "write", name(), "the stream has no memory block");
    if (isMemory) {
      buffer(bytes);
      throw SystemError(ENOSPC, "write", name(), "the memory block is full");
    }
    if (type == BUFIO_LOCKEDFILE && !has_write_lock) lock(writeWait(timeoutMs));
    send(bytes, writeWait(timeoutMs));
  });
}

void ByteStream::lock(io::Wait wait) {
  if (wait.timeoutMs == 0) wait.timeoutMs = kReadLockGraceMs;
  const off_t position = lseek(fd, 0, SEEK_CUR);
  for (io::Deadline deadline(wait); !io::tryLockAsProcess(fd, static_cast<uint64_t>(position), name());) {
    if (!deadline.pause()) throw SystemError(ETIMEDOUT, "fcntl", name(), "another program keeps the file locked");
  }
  has_write_lock = 1;
  write_lock_offset = static_cast<int>(position);
}

// Sends the buffer and then `bytes`.
void ByteStream::send(Bytes& bytes, io::Wait wait) {
  Bytes buffered{reinterpret_cast<const uint8_t*>(output_buffer_base), std::exchange(output_buffer_tail, 0)};
  if (compressor_) {
    for (const Bytes part : {buffered, bytes}) {
      if (!part.empty()) compressor_->write(part, wait);
    }
    bytes = {};
    return;
  }
  try {
    writer_->write(buffered, bytes, wait);
  } catch (const SystemError&) {
    // The buffer's bytes were accepted earlier, so those that are left go out with the next call.
    std::memmove(output_buffer_base, buffered.data(), buffered.size());
    output_buffer_tail = buffered.size();
    throw;
  }
}

void ByteStream::flush(int timeoutMs) {
  if (type == BUFIO_MEM) return setBlock({reinterpret_cast<uint8_t*>(mem_addr), mem_size});
  if (!canWrite_) return;
  notingErrors([&] {
    Bytes nothing;
    send(nothing, writeWait(timeoutMs));
    if (compressor_) compressor_->flush(writeWait(timeoutMs));
    if (std::exchange(has_write_lock, 0)) io::unlockAsProcess(fd);
  });
}

void ByteStream::sync(int timeoutMs) {
  flush(timeoutMs);
  notingErrors([&] {
    // A device such as /dev/null has nothing to synchronise, and says so with EINVAL.
    if (type == BUFIO_FILE && fsync(fd) != 0 && errno != EINVAL) throw SystemError(errno, "fsync", name());
  });
}

void ByteStream::close(int timeoutMs) {
  flush(timeoutMs);
  if (compressor_) compressor_->close(writeWait(timeoutMs));
  if (descriptor_.close() != 0 && errno != EINTR) throw SystemError(errno, "close", name());
}

}  // namespace daqio::capi
