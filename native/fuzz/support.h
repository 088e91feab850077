#pragma once

#include <random>

#include "io/error.h"
#include "io/window.h"

// Each target defines `void fuzz(Bytes input, Dice& dice)`, and aborts where a property does not hold.
#define REQUIRE(condition) ((condition) ? void() : ::daqio::fuzz::fail(__FILE__, __LINE__, #condition))

namespace daqio::fuzz {

[[noreturn]] void fail(const char* file, int line, const char* text);

// A target's choices. They follow from the input's length, so that an input is a plain file which repeats its run.
class Dice {
 public:
  explicit Dice(size_t seed) : engine_(static_cast<uint32_t>(seed * 2654435761u + 1)) {}
  uint32_t below(size_t limit) { return static_cast<uint32_t>((engine_() >> 4) % limit); }
  bool oneIn(size_t count) { return below(count) == 0; }

 private:
  std::minstd_rand engine_;
};

void fuzz(Bytes input, Dice& dice);

// Small blocks put the input's records across their edges, and keep allocations cheap.
std::unique_ptr<io::Window> asFile(Bytes input, Dice& dice);
// The input as a socket would give it, in pieces of any size, and with `pauses` also with timeouts between them.
std::unique_ptr<io::Window> asStream(Bytes input, Dice& dice, bool pauses);

// The start of the content of gzip or zstd data, which must not depend on the pieces that it comes in. Other input
// comes back as it is.
std::vector<uint8_t> unpack(Bytes input, Dice& dice);

}  // namespace daqio::fuzz
