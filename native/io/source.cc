#include "io/source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>

#include "io/error.h"
#include "io/open_file.h"
#include "io/peer_descriptor.h"
#include "io/region_lock.h"

namespace daqio::io {
namespace {

class FileSource final : public Source, RandomAccess {
 public:
  FileSource(Descriptor file, std::string path, bool takesLocks, bool sharesOffset)
      : Source(std::move(path)),
        file_(std::move(file)),
        takesLocks_(takesLocks),
        sharesOffset_(sharesOffset),
        mark_(file_.get()),
        sizeAtOpening_(size()) {}

  ReadResult read(MutableBytes into, Wait wait) override {
    wait = wait.withDefault(0);
    ReadResult result = tryRead(into);
    if (result.flow == Flow::Data || wait.timeoutMs == 0) return result;
    for (Deadline deadline(wait); deadline.pause();) {
      if (result = tryRead(into); result.flow == Flow::Data) return result;
      // The file has been truncated. If it grew again, the new bytes would not continue those that have been read.
      if (size() < position_)
        throw DataError(Fault::Truncated, name(), position_,
                        "the file was truncated or overwritten while it was followed");
    }
    return {Flow::Timeout};
  }

  RandomAccess* randomAccess() override { return takesLocks_ || sharesOffset_ ? nullptr : this; }
  bool endedEarly() const override { return hasShrunk(); }
  bool hasShrunk() const override { return hasShrunk_ || (!hasReadAll_ && size() < sizeAtOpening_); }

  uint64_t size() const override {
    struct stat status{};
    if (fstat(file_.get(), &status) != 0) throw SystemError(errno, "fstat", name());
    return static_cast<uint64_t>(status.st_size);
  }

  size_t readAt(uint64_t offset, MutableBytes into) const override {
    size_t done = 0;
    while (done < into.size()) {
      const ssize_t got = pread(file_.get(), &into[done], into.size() - done, static_cast<off_t>(offset + done));
      if (got == 0) break;
      if (got < 0 && errno != EINTR) throw SystemError(errno, "read", name());
      if (got > 0) done += static_cast<size_t>(got);
    }
    if (done < into.size() && offset + done < sizeAtOpening_) hasShrunk_ = true;
    if (done > 0 && offset + done >= sizeAtOpening_) hasReadAll_ = true;
    return done;
  }

  void seek(uint64_t offset) override {
    position_ = offset;
    mark_.setAtEnd(false);
  }

 private:
  ReadResult tryRead(MutableBytes into) {
    if (sharesOffset_) position_ = static_cast<uint64_t>(lseek(file_.get(), 0, SEEK_CUR));
    if (takesLocks_) {
      into = into.first(unlockedLength(file_.get(), position_, into.size()));
      if (into.empty() || !tryLockRegion(file_.get(), false, position_, into.size(), name())) return {Flow::Timeout};
    }
    const size_t got = readAt(position_, into);
    if (takesLocks_) unlockRegions(file_.get());
    position_ += got;
    if (sharesOffset_) lseek(file_.get(), static_cast<off_t>(position_), SEEK_SET);
    mark_.setAtEnd(got == 0);
    return {got > 0 ? Flow::Data : Flow::End, got};
  }

  Descriptor file_;
  bool takesLocks_, sharesOffset_;
  ReadingMark mark_;
  uint64_t sizeAtOpening_;
  mutable std::atomic<bool> hasShrunk_ = false, hasReadAll_ = false;
  uint64_t position_ = 0;
};

class StreamSource final : public Source {
 public:
  StreamSource(Descriptor stream, std::string name, bool isOwnSocket)
      : Source(std::move(name)), stream_(std::move(stream)), isOwnSocket_(isOwnSocket), mark_(stream_.get()) {}

  ReadResult read(MutableBytes into, Wait wait) override {
    Deadline deadline(wait);
    // Standard input may block, and a named pipe reads as ended until its writer comes, so both are polled first.
    for (bool mustPoll = !isOwnSocket_;; mustPoll = true) {
      if (mustPoll && !deadline.poll(stream_.get(), POLLIN)) return {Flow::Timeout};
      const ssize_t got = ::read(stream_.get(), into.data(), into.size());
      mark_.setAtEnd(got == 0);
      if (got > 0) return {Flow::Data, static_cast<size_t>(got)};
      if (got < 0 && errno == ECONNRESET) wasReset_ = true;
      if (got == 0 || wasReset_) return {Flow::End};
      if (errno != EAGAIN && errno != EINTR) throw SystemError(errno, "read", name());
    }
  }

  bool isStream() const override { return true; }
  bool endedEarly() const override { return wasReset_; }

 private:
  Descriptor stream_;
  bool isOwnSocket_;
  ReadingMark mark_;  // standard input may be a file
  bool wasReset_ = false;
};

class MemorySource final : public Source, RandomAccess {
 public:
  MemorySource(Bytes bytes, std::string name, std::shared_ptr<const void> owner)
      : Source(std::move(name)), bytes_(bytes), owner_(std::move(owner)) {}

  ReadResult read(MutableBytes into, Wait) override {
    const size_t got = readAt(position_, into);
    position_ += got;
    return {got > 0 ? Flow::Data : Flow::End, got};
  }

  RandomAccess* randomAccess() override { return this; }
  uint64_t size() const override { return bytes_.size(); }
  void seek(uint64_t offset) override { position_ = offset; }

  size_t readAt(uint64_t offset, MutableBytes into) const override {
    if (offset >= bytes_.size()) return 0;
    const size_t count = std::min<uint64_t>(into.size(), bytes_.size() - offset);
    copyBytes(into.data(), bytes_.subspan(offset, count));
    return count;
  }

 private:
  Bytes bytes_;
  std::shared_ptr<const void> owner_;
  uint64_t position_ = 0;
};

}  // namespace

std::unique_ptr<Source> descriptorSource(Descriptor input, const Peer& peer, bool sharesOffset) {
  struct stat status{};
  if (fstat(input.get(), &status) != 0) throw SystemError(errno, "open", peer.name);
  if (peer.kind == Peer::Kind::Standard || !S_ISREG(status.st_mode)) {
    return std::make_unique<StreamSource>(std::move(input), peer.name, peer.isSocket());
  }
  return std::make_unique<FileSource>(std::move(input), peer.name, peer.kind == Peer::Kind::LockedFile, sharesOffset);
}

std::unique_ptr<Source> openSource(const Peer& peer, Compression compression, Wait wait) {
  return decompressed(descriptorSource(openDescriptor(peer, O_RDONLY, wait), peer), compression);
}

std::unique_ptr<Source> memorySource(Bytes bytes, std::string name, std::shared_ptr<const void> owner) {
  return std::make_unique<MemorySource>(bytes, std::move(name), std::move(owner));
}

}  // namespace daqio::io
