#include "addon/chunks/chunk_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "io/error.h"

namespace daqio::addon::chunks {
namespace {

// Linux caches writes fastest in aligned pieces of this size. For longer ones it looks for huge pages.
constexpr size_t kWriteBytes = 256 << 10;

}  // namespace

ChunkFile::ChunkFile(int fd, std::string path, uint64_t start)
    : fd_(fcntl(fd, F_DUPFD_CLOEXEC, 0)), path_(std::move(path)), written_(start) {
  if (fd_ < 0) throw SystemError(errno, "open", path_);
}

ChunkFile::~ChunkFile() { close(fd_); }

uint64_t ChunkFile::append(Bytes bytes) {
  const uint64_t position = end();
  if (bytes.size() >= kWriteBytes / 2) {
    flush();
    write(bytes, position);
    written_ += bytes.size();
  } else {
    held_.insert(held_.end(), bytes.begin(), bytes.end());
    if (held_.size() >= kWriteBytes) flush();
  }
  return position;
}

void ChunkFile::patch(uint64_t position, uint64_t value) {
  if (position >= written_)
    store(held_.data() + (position - written_), value);
  else
    write({reinterpret_cast<const uint8_t*>(&value), sizeof value}, position);
}

void ChunkFile::flush() {
  write(held_, written_);
  written_ += held_.size();
  held_.clear();
}

void ChunkFile::write(Bytes bytes, uint64_t position) {
  while (!bytes.empty()) {
    const size_t length = std::min<size_t>(bytes.size(), kWriteBytes - position % kWriteBytes);
    const ssize_t done = pwrite(fd_, bytes.data(), length, static_cast<off_t>(position));
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) throw SystemError(done < 0 ? errno : EIO, "write", path_);
    bytes = bytes.subspan(done);
    position += done;
  }
}

}  // namespace daqio::addon::chunks
