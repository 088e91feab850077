#include "io/sink.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cerrno>

#include "io/error.h"
#include "io/open_file.h"
#include "io/peer_descriptor.h"
#include "io/peer_writer.h"
#include "io/region_lock.h"

namespace daqio::io {
namespace {

class DescriptorSink final : public Sink {
 public:
  DescriptorSink(Descriptor target, const Peer& peer)
      : target_(std::move(target)),
        name_(peer.name),
        writer_(target_.get(), name_),
        takesLocks_(peer.kind == Peer::Kind::LockedFile) {}

  void write(Bytes bytes, Wait wait) override {
    if (wait.timeoutMs == 0) wait.timeoutMs = kForever;
    if (takesLocks_ && !holdsLock_) lock(wait);
    position_ += bytes.size();
    Bytes nothing;
    writer_.write(bytes, nothing, wait);
  }

  void flush(Wait) override {
    if (std::exchange(holdsLock_, false)) unlockRegions(target_.get());
  }

  void close(Wait) override {
    if (target_.close() != 0 && errno != EINTR) throw SystemError(errno, "close", name_);
  }

  bool isLive() const override { return writer_.hasReader() || takesLocks_; }

 private:
  void lock(Wait wait) {
    for (Deadline deadline(wait); !tryLockRegion(target_.get(), true, position_, 0, name_);) {
      if (!deadline.pause()) throw writer_.stalled(wait);
    }
    holdsLock_ = true;
  }

  Descriptor target_;
  std::string name_;
  DescriptorWriter writer_;
  bool takesLocks_;
  bool holdsLock_ = false;
  uint64_t position_ = 0;
};

Descriptor openTarget(const Peer& peer, bool overwrite, Wait wait) {
  if (peer.isTcp() || peer.kind == Peer::Kind::Standard) return openDescriptor(peer, O_WRONLY, wait);
  struct stat status{};
  const bool exists = stat(peer.name.c_str(), &status) == 0;
  // A pipe or a device may exist already, since writing to it overwrites nothing.
  const bool isSpecial = exists && !S_ISREG(status.st_mode);
  if (overwrite && isBeingRead(peer.name)) {
    throw SystemError(EBUSY, "open", peer.name,
                      "this program is still reading the file, and writing would destroy it; close the reader first, "
                      "or write to another file");
  }
  // An empty file, such as a task's temporary output, is not truncated. After a truncation, ext4 starts to write the
  // whole file to the disk when it is closed, and the close waits for that.
  const int ifPresent = !overwrite ? O_EXCL : exists && status.st_size == 0 ? 0 : O_TRUNC;
  return openDescriptor(peer, O_WRONLY | (isSpecial ? 0 : O_CREAT | ifPresent), wait);
}

}  // namespace

Compression compressionByEnding(const Peer& peer) {
  if (peer.isSocket()) return Compression::None;
  if (peer.name.ends_with(".gz")) return Compression::Gzip;
  return peer.name.ends_with(".zst") ? Compression::Zstd : Compression::None;
}

std::unique_ptr<Sink> descriptorSink(Descriptor target, const Peer& peer) {
  return std::make_unique<DescriptorSink>(std::move(target), peer);
}

std::unique_ptr<Sink> openSink(const Peer& peer, SinkOptions options, Wait wait) {
  return compressed(descriptorSink(openTarget(peer, options.overwrite, wait), peer),
                    options.compression == Compression::Auto ? compressionByEnding(peer) : options.compression,
                    options.threads);
}

}  // namespace daqio::io
