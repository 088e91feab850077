#pragma once

#include "fuzz/support.h"
#include "rogue/lister.h"

namespace daqio::fuzz {

struct RogueReading {
  std::vector<std::pair<uint64_t, uint32_t>> records;  // offset and payload size
  rogue::Framing framing;
  bool hasFailed = false, hasDamage = false;

  bool isSound() const { return !hasFailed && !hasDamage; }
};

// Also checks that each record is the input's bytes, and that all other bytes are said to be lost.
RogueReading readRogue(Bytes input, rogue::RecordReader reader);
RogueReading readRogue(Bytes input, std::unique_ptr<io::Window> window, bool recovers);

struct Listed {
  std::vector<std::pair<uint64_t, uint32_t>> parts;  // offset and size of each payload or sub-record
  bool isSound = true;
};

// What FileReader would be given, in blocks and tables that start too small.
Listed listRogue(Bytes input, std::unique_ptr<io::Window> window, const rogue::ListerSettings& selection, Dice& dice);

}  // namespace daqio::fuzz
