#pragma once

#include "io/error.h"
#include "rogue/chains.h"

namespace daqio::rogue {

// Tells sound records from damage, ahead of a reader, in time that is linear in the size of the source.
class Recovery {
 public:
  struct Verdict {
    uint64_t soundEnd;  // the records from the offset up to here are sound
    // Or else there are none for its lostBytes. With neither, less than a header is left.
    std::optional<DataError> loss;
  };

  explicit Recovery(Lookahead& bytes) : bytes_(bytes) {}

  // `offset` is 0, or where the last verdict ended. Nothing comes at a timeout: ask again.
  std::optional<Verdict> judge(uint64_t offset, io::Wait wait);

 private:
  void learn(uint64_t offset, Header header);
  uint64_t soundEndFrom(uint64_t offset, const Chains& chains);
  bool isSound(uint64_t offset, Header header, const Chains& chains);
  std::optional<uint64_t> search(uint64_t from, uint64_t limit, const Chains& chains);
  uint64_t lastChainFrom(uint64_t from, uint8_t channel, const Chains& chains);
  void letGo(uint64_t offset, const Chains& chains);
  uint64_t nextOrdinary(uint64_t from, uint64_t limit) const;
  DataError describeLoss(uint64_t offset, std::optional<uint64_t> next) const;

  Lookahead& bytes_;
  Habits habits_;
  uint64_t sampledBytes_ = 0;
  std::optional<uint64_t> doubted_;  // the end of a record that was kept though no good chain follows it
  // While a loss lasts: how far the search for its end has come, and what stood at its start.
  std::optional<uint64_t> searched_;
  Header lostHeader_{};
  std::vector<uint8_t> firstBytes_;
};

}  // namespace daqio::rogue
