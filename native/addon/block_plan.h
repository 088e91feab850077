#pragma once

#include <algorithm>

#include "io/bytes.h"

namespace daqio::addon {

// Learns how large a file's records are, and whether they repeat at a fixed distance.
class RecordSizes {
 public:
  // Takes the offset at which an event, or a Rogue record, ends.
  void add(uint64_t end) {
    const uint64_t distance = end - lastEnd_;
    lastEnd_ = end;
    largest_ = std::max(largest_, distance);
    // A vote, so that one Status among many equal events does not change the period.
    if (distance == period_) {
      votes_ = std::min(votes_ + 1, kMostVotes);
    } else if ((votes_ -= 3) < 0) {
      period_ = distance;
      votes_ = 0;
    }
  }

  // Starts a block. Old sizes fade, so that one huge record does not make all later blocks huge.
  void fade() { largest_ = std::max(largest_ - largest_ / 8, period()); }
  // The next record starts at `offset`, and the bytes before it say nothing about sizes.
  void skipTo(uint64_t offset) { lastEnd_ = offset; }
  void distrustPeriod() { votes_ = 0; }

  uint64_t lastEnd() const { return lastEnd_; }
  uint64_t largest() const { return largest_; }
  // 0 if the records do not repeat at a fixed distance.
  uint64_t period() const { return votes_ >= 2 ? period_ : 0; }

 private:
  static constexpr int kMostVotes = 12;

  uint64_t lastEnd_ = 0, largest_ = 0, period_ = 0;
  int votes_ = 0;
};

// Decides which bytes of a file go into a block, before the blocks in front of it have been parsed.
//
// A record must lie in one piece. So a block usually leaves room in front of its bytes, and the start of a record
// that the previous block did not hold completely is copied there. For large records that copy would be expensive.
// If they repeat at a fixed distance, blocks are planned to start where a record is expected to, and need no room.
// A wrong expectation costs time, and never changes the result.
class BlockPlan {
 public:
  // Bytes are put at an address that equals their file offset modulo this. On some processors the kernel copies up to
  // 8 times slower if the two differ by 1 to 31, modulo the page size.
  static constexpr size_t kAlignment = 64;

  struct Read {
    uint64_t offset;  // in the file
    size_t start;     // in the block
    size_t size;
  };

  // The first place in `block`, from `from` on, that suits the byte at `offset` of the file.
  static size_t placeFor(uint64_t offset, Bytes block, size_t from = 0) {
    return from + (offset - reinterpret_cast<uintptr_t>(block.data()) - from) % kAlignment;
  }

  // `usualBytes` is how much a block should hold if its records are small.
  BlockPlan(const RecordSizes& sizes, size_t usualBytes)
      : largest_(sizes.largest()),
        period_(sizes.period() > usualBytes / 8 ? sizes.period() : 0),
        anchor_(sizes.lastEnd()),
        overlap_(std::min<size_t>(8 << 10, usualBytes)),
        usualBytes_(usualBytes) {}

  size_t bestBlockBytes() const {
    const size_t payload = period_ ? std::max<size_t>(usualBytes_ / period_, 1) * period_ : usualBytes_;
    return std::max(leastBlockBytes(), kAlignment + room() + payload + overlap_);
  }

  size_t leastBlockBytes() const {
    return kAlignment + room() + std::max(period_ ? period_ : 2 * largest_, uint64_t{usualBytes_ / 2}) + overlap_;
  }

  // The read that follows one which ended at `end`. `block` has at least leastBlockBytes().
  Read after(uint64_t end, Bytes block) const {
    const uint64_t offset = period_ && end > anchor_ ? end - (end - anchor_) % period_ : end;
    const size_t size = std::min(block.size(), bestBlockBytes()) - kAlignment - room();
    // The parser has to see a little of what follows a record.
    return {offset, placeFor(offset, block, room()), period_ ? size - (size - overlap_) % period_ : size};
  }

 private:
  size_t room() const { return period_ ? 0 : largest_ + overlap_; }

  uint64_t largest_, period_, anchor_;
  size_t overlap_, usualBytes_;
};

}  // namespace daqio::addon
