// Recovery of FCIO, ORCA and Rogue: no byte is lost without a word, and undamaged input gives the same records as
// without it.
#include "fuzz/fcio_checks.h"
#include "fuzz/rogue_checks.h"
#include "rogue/recognise.h"

namespace daqio::fuzz {
namespace {

void recoverFcio(Bytes input, Dice& dice) {
  const Reading recovered = checkAllWays(input, {.recovers = true}, dice);
  const Reading plain = readAll(asFile(input, dice), {});
  REQUIRE(plain.isSound() || !recovered.isSound());
  if (plain.isSound() && !plain.hasOddities && !plain.hasInnerMarks) {
    REQUIRE(recovered.isSound() && recovered.records == plain.records);
  }
}

void recoverRogue(Bytes input, Dice& dice) {
  const RogueReading recovered = readRogue(input, asFile(input, dice), true);
  const RogueReading plain = readRogue(input, asFile(input, dice), false);
  // Only recovery looks for the legacy framing past a damaged start.
  REQUIRE(recovered.framing.isLegacy == plain.framing.isLegacy || !plain.isSound());
  if (recovered.isSound()) REQUIRE(plain.records == recovered.records || plain.records.empty());
  // Recovery also wants the text records of the legacy format to hold text.
  if (plain.isSound() && !recovered.hasFailed && !plain.framing.isLegacy) REQUIRE(recovered.isSound());
  // Each pause is an exception, which is slow under the sanitizer.
  if (dice.oneIn(8)) readRogue(input, asStream(input, dice, true), true);
  rogue::ListerSettings selection{.isBatched = dice.oneIn(4), .recovers = true};
  selection.roles.fill(rogue::Role::Data);
  const Listed listed = listRogue(input, asFile(input, dice), selection, dice);
  REQUIRE(selection.isBatched || listed.parts.size() == recovered.records.size());
}

}  // namespace

void fuzz(Bytes input, Dice& dice) {
  recoverFcio(input, dice);
  if (!rogue::isOtherFormat(input)) recoverRogue(input, dice);
}

}  // namespace daqio::fuzz
