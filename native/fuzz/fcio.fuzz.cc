// FCIO, plain or compressed: every way of reading it gives the same.
#include "fuzz/fcio_checks.h"

void daqio::fuzz::fuzz(Bytes input, Dice& dice) {
  fcio::DecoderOptions options;
  if (dice.oneIn(8)) options.parser.streamid = 1;
  checkAllWays(unpack(input, dice), options, dice);
}
