#pragma once

#include <algorithm>
#include <limits>
#include <string>

#include "fcio/input.h"
#include "fcio/record.h"
#include "io/error.h"

namespace daqio::fcio {

// Thrown by the grammar, which knows neither path nor offset; Parser makes a DataError of it.
struct Problem {
  Fault fault;
  std::string cause;
};

// Why a parse could not finish.
struct Need {
  uint64_t bytes = 0;       // from the record's start
  bool isOnlyLook = false;  // The record is complete, and the parser only wants to see whether more frames follow.
};

[[noreturn]] void refuseMissingFrame(int32_t tag, const char* name);
[[noreturn]] void refuseFrameSize(int32_t tag, const char* name, uint32_t size, const char* relation,
                                  uint32_t expected);
[[noreturn]] void refuseValue(Fault fault, int32_t tag, const char* name, int64_t value, int64_t max);
[[noreturn]] void refuseZeros();

// Walks the frames of one record. A call returns false, with `need` set, if the input ends too soon. Every length is
// checked before its bytes are asked for, so a wrong length is reported as corrupt and not as truncated, and no memory
// is reserved for it. The methods are forced inline: otherwise clang emits a division by `unit` and reloads `frame`
// from memory.
template <class Input>
class Frames {
 public:
  // The record must end within `limit` bytes: the rest of its ORCA packet.
  Frames(Input& input, Ending ending, uint64_t limit, Record& record, Need& need)
      : input_(input),
        size_(std::min(input.size(), limit)),
        limit_(limit),
        ending_(ending),
        record_(record),
        need_(need) {}

  Input& input() const { return input_; }
  uint32_t position() const { return position_; }

  // A frame whose size follows from the Config or from earlier frames.
  [[gnu::always_inline]] bool exact(const char* name, uint32_t size, Frame& frame) {
    if (!length(name, frame)) return false;
    if (frame.size != size) [[unlikely]]
      refuseFrameSize(record_.tag, name, frame.size, "must have", size);
    return pass(frame);
  }

  // A frame of any number of `unit`-byte items.
  [[gnu::always_inline]] bool array(const char* name, uint32_t unit, Frame& frame,
                                    uint32_t maxSize = kMaxSmallFrameBytes) {
    if (!length(name, frame)) return false;
    if (frame.size > maxSize) [[unlikely]]
      refuseFrameSize(record_.tag, name, frame.size, "can have at most", maxSize);
    if (frame.size % unit) [[unlikely]]
      refuseFrameSize(record_.tag, name, frame.size, "must be a multiple of", unit);
    return pass(frame);
  }

  // A frame that later versions of the format may extend. Only its first `size` bytes are returned.
  [[gnu::always_inline]] bool fixed(const char* name, uint32_t size, Frame& frame, uint32_t unit = 1) {
    if (!array(name, unit, frame)) return false;
    if (frame.size > size) [[unlikely]]
      record_.skippedBytes += std::exchange(frame.size, size) - size;
    return true;
  }

  template <class T>
  [[gnu::always_inline]] bool scalar(const char* name, T& value) {
    Frame frame;
    if (!fixed(name, sizeof value, frame)) return false;
    if (frame.size == sizeof value) [[likely]] {
      value = load<T>(input_.at(frame.offset, sizeof value));
    } else {
      value = 0;
      copyBytes(&value, {input_.at(frame.offset, frame.size), frame.size});
      record_.hasEmptyField |= frame.size == 0;
    }
    return true;
  }

  // Learns whether an optional frame comes next.
  bool optional(bool& isThere) {
    const bool hasWord = position_ + 4 <= size_;
    if (!hasWord && ending_ != Ending::End && position_ + 4 <= limit_) return lack(position_ + 4);
    isThere = hasWord && word(position_) >= 0;
    return true;
  }

  // After a call has failed for lack of bytes, asks for all bytes up to the record's known end, so that a large record
  // takes one read.
  bool lackUpTo(uint64_t end) {
    need_.bytes = std::max(need_.bytes, std::min(end, limit_));
    return false;
  }

  // Steps over the frames after the last known one, and ends the record.
  bool finish() {
    record_.knownSize = position_;
    const bool hasWord = position_ + 4 <= size_;
    const bool tagFollows = hasWord && static_cast<uint32_t>(word(position_)) >= 0u - kMaxBelievableTag;
    record_.endsOddly = hasWord && !tagFollows;
    if (!tagFollows && !skipUnknownFrames()) return false;
    record_.size = position_;
    record_.skippedBytes += position_ - record_.knownSize;
    return true;
  }

  // For frames that stand where a tag was expected.
  bool finishLateFrames() {
    position_ = 0;
    return finish();
  }

 private:
  // A zeroed disk block parses as a series of empty frames. Without these limits it would hide the lost records
  // silently.
  static constexpr uint32_t kZeroWordsAfterKnown = 16, kZeroWordsInUnknown = 256;

  int32_t word(uint32_t offset) { return load<int32_t>(input_.at(offset, 4)); }

  bool lack(uint64_t end, bool isOnlyLook = false) {
    if (end > limit_) throw Problem{Fault::Corrupt, "the record runs past the end of its ORCA packet"};
    need_ = {end, isOnlyLook};
    return false;
  }

  [[gnu::always_inline]] bool length(const char* name, Frame& frame) {
    if (position_ + 4 > size_) [[unlikely]]
      return lack(position_ + 4);
    const int32_t size = word(position_);
    if (size < 0) [[unlikely]]
      refuseMissingFrame(record_.tag, name);
    frame = {position_ + 4, static_cast<uint32_t>(size)};
    return true;
  }

  [[gnu::always_inline]] bool pass(Frame frame) {
    position_ = frame.offset + frame.size;
    return position_ <= size_ || lack(position_);
  }

  // If the unknown frames are damaged, the record is still delivered without them. The damage is then reported by the
  // next parse, which sees them as kLateFrames.
  bool skipUnknownFrames() {
    const bool isLate = record_.tag == kLateFrames;
    uint32_t zeros = 0;
    while (position_ + 4 <= size_) {
      const int32_t size = word(position_);
      if (size < 0) return true;
      const bool canEndHere = isKnown(record_.tag) || (isLate && position_ > 0);
      zeros = size == 0 ? zeros + 1 : 0;
      if (zeros == (record_.tag > 0 && !isKnown(record_.tag) ? kZeroWordsInUnknown : kZeroWordsAfterKnown)) {
        position_ -= 4 * (zeros - 1);
        if (!canEndHere || position_ == 0 || record_.hasEmptyField) refuseZeros();
        return true;
      }
      const uint64_t end = uint64_t{position_} + 4 + static_cast<uint32_t>(size);
      const bool isTooLong = end - record_.knownSize > kMaxUnknownBytes;
      if (canEndHere && (isTooLong || end > limit_ || (end > size_ && ending_ != Ending::More))) return true;
      if (isTooLong) {
        throw Problem{isLate ? Fault::Corrupt : Fault::Limit,
                      "a frame of " + std::to_string(size) + " bytes takes a record's unknown frames past 128 MiB"};
      }
      if (end > size_) return lack(end, canEndHere);
      position_ = static_cast<uint32_t>(end);
    }
    if (ending_ == Ending::More && position_ + 4 <= limit_) return lack(position_ + 4, true);
    if (record_.hasEmptyField && zeros > 0) refuseZeros();
    return true;
  }

  Input& input_;
  uint64_t size_, limit_;
  Ending ending_;
  Record& record_;
  Need& need_;
  uint32_t position_ = 4;
};

}  // namespace daqio::fcio
