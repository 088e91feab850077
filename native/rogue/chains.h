#pragma once

#include <optional>

#include "rogue/habits.h"
#include "rogue/lookahead.h"

namespace daqio::rogue {

// Thrown when a judgement needs bytes that have not come before the timeout.
struct Stalled {};

// Judges whether a record starts at an offset, by the chain of headers that follows from it. recovery.h defines the
// words that are used here. Any call may throw Stalled.
class Chains {
 public:
  // How many bytes before an offset are looked at.
  static constexpr size_t kLookBackBytes = 16;

  Chains(Lookahead& bytes, const Habits& habits, io::Wait wait) : bytes_(bytes), habits_(habits), wait_(wait) {}

  // Whether the source has at least `end` bytes.
  bool reaches(uint64_t end) const;
  // Nothing if the source ends before the header does.
  std::optional<Header> headerAt(uint64_t offset) const;
  // Where the first range of damaged compressed data ends that overlaps these bytes, which must have been reached.
  std::optional<uint64_t> endOfGapIn(uint64_t offset, uint64_t size) const;

  // For a whole record that follows an undamaged one: whether the bytes after it, as far as they have come, agree with
  // its length.
  bool goesOn(uint64_t offset, Header header) const;
  // For an offset after damage: whether there is enough evidence that a record starts there.
  bool starts(uint64_t offset, Header header) const;
  bool isCrowded(uint64_t offset) const;

 private:
  // Why following a chain stopped: it was long enough; it met the end of the source exactly, or went past it; the rest
  // could not be looked at; or it met a header that is not plausible.
  enum class Ending { Enough, Exact, PastEnd, OutOfSight, Broken };
  struct Chain {
    Ending ending = Ending::Enough;
    size_t headers = 1;
    bool hasOneSize = true, hasOneChannel = true, meetsFamiliar = false;
  };

  // Whether the unfamiliar header `next` can be believed to follow the record at `offset`.
  bool admits(uint64_t offset, Header header, Header next) const;
  // Whether several familiar records in a row start soon after `offset`, and the chain from `offset` steps over them.
  bool missesRun(uint64_t offset, Header header, Header next) const;
  // Whether two headers look like small integers: both are on channel 0, and their flags and sizes differ.
  bool isNoisy(Header first, std::optional<Header> second) const;
  // Whether `least` familiar records follow from `offset`. If `filled` is not 0, those must all start before that
  // offset, and familiar records must go on up to it.
  bool startsRun(uint64_t offset, size_t least, uint64_t filled) const;
  Chain follow(uint64_t offset, Header first, size_t headers) const;
  // Whether at least `count` of the words around a header, in one of the four alignments, give a size that passes.
  template <class Test>
  bool hasWordsAround(uint64_t offset, size_t count, Test test) const;
  size_t headerBytes() const { return habits_.framing().headerBytes(); }
  size_t recordBytes(Header header) const { return habits_.framing().recordBytes(header); }

  Lookahead& bytes_;
  const Habits& habits_;
  io::Wait wait_;
};

}  // namespace daqio::rogue
