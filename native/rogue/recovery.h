// Recovery finds the undamaged records of a damaged Rogue file. The format gives it little help: a record has no magic
// number and no checksum, so almost any bytes can be read as a header. The evidence is indirect, and has these names:
//
// - A chain is the series of headers that results from following the lengths from some offset. A chain from a true
//   header goes on to the end of the file. A chain from other bytes soon breaks, that is, meets an impossible length.
// - A size is ordinary, and a header plausible, if a real record could well have it.
// - A header is familiar if earlier records of its channel had the same flags and about the same size.
// - A lookalike is a piece of a payload that reads as a familiar header.
// - A place is crowded if several words near it read as ordinary sizes, as in a payload of small integers. Chains form
//   there by chance, and so need more evidence.
//
// Recovery works ahead of the reader. It keeps a record if the next header is familiar or starts a good chain. If not,
// there is damage nearby, and Recovery searches byte by byte for the next offset where a good chain starts. Habits
// (habits.h) holds what is familiar, Chains (chains.h) judges one offset, and Lookahead (lookahead.h) holds the bytes.
// Damage inside a payload that leaves all lengths intact cannot be seen.
#pragma once

#include "io/error.h"
#include "rogue/chains.h"

namespace daqio::rogue {

// Takes time that is linear in the size of the source.
class Recovery {
 public:
  // What lies at an offset: undamaged records, or a loss. If it is neither, less than a header is left.
  struct Verdict {
    uint64_t undamagedEnd;          // where those records end; the offset itself if there are none
    std::optional<DataError> loss;  // reading goes on at its offset plus its lostBytes
  };

  explicit Recovery(Lookahead& bytes) : bytes_(bytes) {}

  Lookahead& input() const { return bytes_; }
  // Call it before the first verdict.
  void setFraming(Framing framing) { habits_ = Habits(framing); }
  // `offset` is 0, or where the last verdict ended. After a timeout there is no verdict, and the call can be repeated.
  std::optional<Verdict> judge(uint64_t offset, io::Wait wait);

 private:
  void learn(uint64_t offset, Header header);
  uint64_t undamagedEndFrom(uint64_t offset, const Chains& chains);
  bool isUndamaged(uint64_t offset, Header header, const Chains& chains);
  std::optional<uint64_t> search(uint64_t from, uint64_t limit, const Chains& chains);
  uint64_t lastChainFrom(uint64_t from, uint8_t channel, const Chains& chains);
  void letGo(uint64_t offset, const Chains& chains);
  uint64_t nextOrdinary(uint64_t from, uint64_t limit) const;
  DataError describeLoss(uint64_t offset, std::optional<uint64_t> next) const;
  size_t recordBytes(Header header) const { return habits_.framing().recordBytes(header); }

  Lookahead& bytes_;
  Habits habits_;
  uint64_t sampledBytes_ = 0;
  std::optional<uint64_t> doubted_;  // the end of a record that was kept although no good chain follows it
  // While the end of a loss is searched for: how far the search has come, and the header at the start of the loss.
  std::optional<uint64_t> searched_;
  Header lostHeader_{};
  std::vector<uint8_t> firstBytes_;
};

}  // namespace daqio::rogue
