#pragma once

#include <memory>
#include <vector>

#include "io/page_buffer.h"
#include "io/source.h"

namespace daqio::io {

// Small enough to stay in the second-level cache, large enough to hide the system call.
constexpr size_t kBlockBytes = 256 << 10;

// The bytes of a source that have been read and not yet consumed, in one piece, for a parser to look at.
// They lie in the window's own memory or, during a Loan, in the caller's.
class Window {
 public:
  // Has the window read into `block` for as long as it lives. Consumed bytes then stay where they are, which is how
  // records reach JavaScript with no copy. `block` must have room for roomFor(bytes().size()).
  class Loan {
   public:
    // `preloaded` says that `block` already holds so many bytes from offset() on. The source must then be seekable().
    Loan(Window& window, MutableBytes block, size_t preloaded = 0);
    Loan(const Loan&) = delete;
    ~Loan();

   private:
    Window& window_;
  };

  explicit Window(std::unique_ptr<Source> source, size_t blockBytes = kBlockBytes);

  Source& source() const { return *source_; }
  // Valid until the next fill, seek, or start or end of a loan.
  Bytes bytes() const { return {memory_.data() + begin_, end_ - begin_}; }
  // Where bytes() starts in the source.
  uint64_t offset() const { return offset_; }

  void consume(size_t count) {
    begin_ += count;
    offset_ += count;
  }

  // Moves bytes() to the start of the memory and reads until there are `count` of them, which is Flow::Data. It reads
  // ahead to a whole block, or a little past a larger count. Its own memory grows only as bytes arrive; a loan must
  // have room for `count`.
  Flow fill(size_t count, Wait wait);
  // Reads more of the source without changing bytes(), also while a Loan exists. fill() uses those bytes first.
  Flow readAhead(Wait wait);
  // How many bytes have been read and not consumed, by fill() and by readAhead().
  size_t unconsumedBytes() const { return bytes().size() + ahead_.size() - aheadTaken_; }
  // Copies some of them, from `skipped` bytes past offset(), and returns how many.
  size_t copyAhead(uint64_t skipped, MutableBytes into) const;
  // Consumes bytes by copying them, for a caller that keeps its own. Otherwise as Source::read.
  ReadResult read(MutableBytes into, Wait wait);

  // The size of a block that serves fill(count) best.
  size_t roomFor(size_t count) const;
  void setBlockBytes(size_t blockBytes) { blockBytes_ = blockBytes; }
  // Drops what is held and goes on at `offset`. The source must be seekable().
  void seek(uint64_t offset);

 private:
  ReadResult readNew(MutableBytes into, Wait wait);
  void moveTo(MutableBytes memory);
  void moveToOwnMemory(size_t size);

  std::unique_ptr<Source> source_;
  size_t blockBytes_;
  PageBuffer own_;
  MutableBytes memory_;
  bool isOnLoan_ = false;
  size_t begin_ = 0, end_ = 0;
  uint64_t offset_ = 0;
  std::vector<uint8_t> ahead_;  // from aheadTaken_ on, the bytes that follow bytes()
  size_t aheadTaken_ = 0;
};

}  // namespace daqio::io
