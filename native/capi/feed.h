#pragma once

#include "io/window.h"

namespace daqio::capi {

// How long a read may wait for bytes.
struct Patience {
  int timeoutMs;
  // True for bufio_wait and the calls built on it, which wait for a file to grow. A plain read ends at a file's end.
  bool awaitsMore = false;
};

// The unread bytes of a peer: those of a window, or the caller's block of memory, which is read in place.
class Feed {
 public:
  void open(std::unique_ptr<io::Source> source, size_t blockBytes);
  void setBlock(Bytes block);
  // For an ORCA file of which nothing is consumed yet: from here on, the bytes are the FCIO in its packets.
  void unwrapOrca(const std::string& name);

  bool isMemory() const { return !window_; }
  // A pipe or a socket.
  bool isStream() const { return window_ && window_->source().isStream(); }
  bool endedEarly() const { return window_ && window_->source().endedEarly(); }
  // Null unless it is a plain file.
  const io::RandomAccess* file() const { return window_ ? window_->source().randomAccess() : nullptr; }

  Bytes bytes() const { return window_ ? window_->bytes() : block_; }
  // Counts on through all the blocks of a memory peer.
  uint64_t offset() const { return window_ ? window_->offset() : blockOffset_; }
  // How many blocks a memory peer has had.
  uint64_t blockCount() const { return blockCount_; }

  void consume(size_t count) {
    if (window_) return window_->consume(count);
    block_ = block_.subspan(count);
    blockOffset_ += count;
  }

  // Reads until bytes() has `count` bytes, which is Flow::Data. A file gives Flow::Timeout only if it is locked.
  io::Flow fill(size_t count, Patience patience);
  // Fills and consumes `into`, which is larger than bytes(), with no copy on the way. Not for memory.
  io::ReadResult readInto(MutableBytes into, Patience patience);
  // Moves past a large record of a file, which was read some other way.
  void jump(uint64_t count);

 private:
  io::Flow fillWindow(size_t count, Patience patience);

  std::unique_ptr<io::Window> window_;
  bool hasBypassedWindow_ = false;  // by the latest read
  Bytes block_;
  uint64_t blockOffset_ = 0, blockCount_ = 0;
};

}  // namespace daqio::capi
