// ORCA files: the header's property list by itself, and then every way of reading all streams or one.
#include "fcio/plist.h"
#include "fuzz/fcio_checks.h"

namespace daqio::fuzz {
namespace {

// The addon builds an object from these calls, and trusts them to nest.
struct Nesting final : fcio::PlistVisitor {
  void begin(std::string_view, bool) override { REQUIRE(++depth <= fcio::kMaxPlistDepth); }
  void end() override { REQUIRE(depth-- > 0); }
  void value(std::string_view key, std::string_view type, std::string_view text) override {
    copy.assign(key).append(type).append(text);
  }

  int depth = 0;
  std::string copy;  // so that the sanitizer sees the views used
};

}  // namespace

void fuzz(Bytes input, Dice& dice) {
  try {
    Nesting nesting;
    fcio::parsePlist(fcio::OrcaLayout::xmlOf(input), nesting);
    REQUIRE(nesting.depth == 0);
  } catch (const fcio::Problem&) {
    // The reader must refuse it as well as it can.
  }
  fcio::DecoderOptions options;
  if (dice.oneIn(3)) options.parser.streamid = 1 + dice.below(2);
  checkAllWays(input, options, dice);
}

}  // namespace daqio::fuzz
