// Rogue records, in the current and the legacy format: a file, a stream and FileReader's listing give the same.
#include "fuzz/rogue_checks.h"

namespace daqio::fuzz {
namespace {

Listed wantedOf(Bytes input, const RogueReading& reading, const rogue::ListerSettings& selection) {
  Listed wanted;
  for (const auto& [offset, size] : reading.records) {
    if (selection.roles[reading.framing.decode(&input[offset]).channel] != rogue::Role::Unwanted)
      wanted.parts.emplace_back(offset + reading.framing.headerBytes(), size);
  }
  return wanted;
}

}  // namespace

void fuzz(Bytes input, Dice& dice) {
  const RogueReading expected = readRogue(input, asFile(input, dice), false);
  // A live reader chooses the framing from the bytes that have come, and so may choose the other one.
  const rogue::Framing otherFraming{!expected.framing.isLegacy};
  const RogueReading other = readRogue(input, rogue::RecordReader(asFile(input, dice), otherFraming));
  const RogueReading live = readRogue(input, asStream(input, dice, true), false);
  // Other formats are told by up to 64 bytes, which a live reader does not wait for.
  if (expected.records.empty() || live.records.empty()) return;
  const RogueReading& alike = live.framing.isLegacy == expected.framing.isLegacy ? expected : other;
  REQUIRE(live.records == alike.records && live.isSound() == alike.isSound());

  rogue::ListerSettings selection;
  for (rogue::Role& role : selection.roles) role = dice.oneIn(3) ? rogue::Role::Unwanted : rogue::Role::Data;
  selection.roles[1] = rogue::Role::Config;
  const Listed wanted = wantedOf(input, expected, selection);
  const Listed listed = listRogue(input, asFile(input, dice), selection, dice);
  if (listed.parts.empty() && !listed.isSound) return;
  REQUIRE(listed.parts == wanted.parts && listed.isSound == expected.isSound());
  const Listed listedLive = listRogue(input, asStream(input, dice, true), selection, dice);
  REQUIRE(listedLive.parts == wanted.parts || listedLive.parts == wantedOf(input, other, selection).parts ||
          (listedLive.parts.empty() && !listedLive.isSound));
}

}  // namespace daqio::fuzz
