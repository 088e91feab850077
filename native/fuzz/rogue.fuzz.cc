// Rogue records: a file, a stream and FileReader's listing give the same.
#include "fuzz/rogue_checks.h"

void daqio::fuzz::fuzz(Bytes input, Dice& dice) {
  const RogueReading expected = readRogue(input, asFile(input, dice), false);
  const RogueReading live = readRogue(input, asStream(input, dice, true), false);
  // Other formats are told by up to 64 bytes, which a live reader does not wait for.
  if (expected.records.empty() || live.records.empty()) return;
  REQUIRE(live.records == expected.records && live.isSound() == expected.isSound());

  rogue::ListerSettings selection;
  for (rogue::Role& role : selection.roles) role = dice.oneIn(3) ? rogue::Role::Unwanted : rogue::Role::Data;
  selection.roles[1] = rogue::Role::Config;
  Listed wanted;
  for (const auto& [offset, size] : expected.records) {
    const uint8_t channel = rogue::decodeHeader(&input[offset]).channel;
    if (selection.roles[channel] != rogue::Role::Unwanted)
      wanted.parts.emplace_back(offset + rogue::kHeaderBytes, size);
  }
  const Listed listed = listRogue(input, asFile(input, dice), selection, dice);
  if (listed.parts.empty() && !listed.isSound) return;
  REQUIRE(listed.parts == wanted.parts && listed.isSound == expected.isSound());
  const Listed listedLive = listRogue(input, asStream(input, dice, true), selection, dice);
  REQUIRE(listedLive.parts == wanted.parts || (listedLive.parts.empty() && !listedLive.isSound));
}
