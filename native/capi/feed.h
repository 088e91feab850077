#pragma once

#include "io/window.h"

namespace daqio::capi {

// The unread bytes of a peer: those of a window, or the caller's block of memory, which is read in place.
class Feed {
 public:
  explicit Feed(std::unique_ptr<io::Source> source)
      : name_(source->name()), window_(std::make_unique<io::Window>(std::move(source))) {}
  Feed(Bytes block, std::string name) : name_(std::move(name)), block_(block) {}

  const std::string& name() const { return name_; }
  bool isMemory() const { return !window_; }
  // A pipe or a socket.
  bool isStream() const { return window_ && window_->source().isStream(); }
  bool endedEarly() const { return window_ && window_->source().endedEarly(); }
  // Null unless it is a plain file.
  const io::RandomAccess* file() const { return window_ ? window_->source().randomAccess() : nullptr; }

  Bytes bytes() const { return window_ ? window_->bytes() : block_; }
  // Counts on through all the blocks of a memory peer.
  uint64_t offset() const { return window_ ? window_->offset() : blockOffset_; }

  void consume(size_t count) {
    if (window_) return window_->consume(count);
    block_ = block_.subspan(count);
    blockOffset_ += count;
  }

  // Reads until bytes() has `count` bytes, which is Flow::Data.
  io::Flow fill(size_t count, io::Wait wait) { return bytes().size() >= count ? io::Flow::Data : read(count, wait); }
  // Moves past a large record of a file, which was read some other way.
  void jump(uint64_t count);
  void setBlock(Bytes block) { block_ = block; }
  // For an ORCA file of which nothing is consumed yet: from here on, the bytes are the FCIO in its packets.
  void unwrapOrca();

 private:
  io::Flow read(size_t count, io::Wait wait);

  std::string name_;
  std::unique_ptr<io::Window> window_;
  bool hasJumped_ = false;
  Bytes block_;
  uint64_t blockOffset_ = 0;
};

}  // namespace daqio::capi
