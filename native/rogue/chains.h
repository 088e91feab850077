#pragma once

#include <optional>

#include "rogue/habits.h"
#include "rogue/lookahead.h"

namespace daqio::rogue {

// The source has no more bytes for now, and a judgement needs them.
struct Stalled {};

// Judges whether a record starts at an offset, by the headers that would follow from it. Where `wait` runs out, it
// throws Stalled.
class Chains {
 public:
  // How many bytes before an offset are looked at.
  static constexpr size_t kLookBackBytes = 16;

  Chains(Lookahead& bytes, const Habits& habits, io::Wait wait) : bytes_(bytes), habits_(habits), wait_(wait) {}

  bool reaches(uint64_t end) const;
  std::optional<Header> headerAt(uint64_t offset) const;

  // For a whole record that follows a sound one: nothing that has come speaks against it.
  bool goesOn(uint64_t offset, Header header) const;
  // For an offset with nothing sound before it: enough speaks for it.
  bool starts(uint64_t offset, Header header) const;
  // The words around it would pass for lengths too, as in a payload of small integers. Chains prove little there.
  bool isCrowded(uint64_t offset) const;

 private:
  enum class Ending { Enough, Exact, Cut, TooFar, Broken };
  struct Chain {
    Ending ending = Ending::Enough;
    size_t headers = 1;
    bool hasOneSize = true, hasOneChannel = true, meetsFamiliar = false;
  };

  // The unfamiliar header `next` may well follow the record at `offset`.
  bool admits(uint64_t offset, Header header, Header next) const;
  // A run of familiar records starts soon after `offset`, and the chain from there misses it.
  bool missesRun(uint64_t offset, Header header, Header next) const;
  // They differ as small integers do that are read as headers.
  bool isNoisy(Header first, std::optional<Header> second) const;
  // `least` familiar records follow from `offset`. Unless `filled` is 0, they start before it, and more go on up to it.
  bool startsRun(uint64_t offset, size_t least, uint64_t filled) const;
  Chain follow(uint64_t offset, Header first, size_t headers) const;
  // At least `count` in one of the four alignments.
  template <class Test>
  bool hasWordsAround(uint64_t offset, size_t count, Test test) const;

  Lookahead& bytes_;
  const Habits& habits_;
  io::Wait wait_;
};

}  // namespace daqio::rogue
