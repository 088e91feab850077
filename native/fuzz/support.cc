#include "fuzz/support.h"

#include <cstdio>
#include <cstdlib>

#include "io/decompress.h"

namespace daqio::fuzz {
namespace {

class Trickle final : public io::Source {
 public:
  Trickle(Bytes input, Dice& dice, bool pauses)
      : Source("input"),
        left_(input),
        dice_(dice),
        longest_(1 + input.size() / (1 + dice.below(100))),
        pauses_(pauses) {}

  io::ReadResult read(MutableBytes into, io::Wait) override {
    if (pauses_ && dice_.oneIn(2)) return {io::Flow::Timeout};
    if (left_.empty()) pauses_ = false;  // a socket's end is final
    const size_t count = std::min<size_t>({into.size(), left_.size(), 1 + dice_.below(dice_.oneIn(3) ? 4 : longest_)});
    copyBytes(into.data(), left_.first(count));
    left_ = left_.subspan(count);
    return {count > 0 ? io::Flow::Data : io::Flow::End, count};
  }

  bool isStream() const override { return true; }

 private:
  Bytes left_;
  Dice& dice_;
  size_t longest_;
  bool pauses_;
};

// A window trusts a length once 16 blocks of it have come, which must be more than any input.
std::unique_ptr<io::Window> windowOver(std::unique_ptr<io::Source> source, Dice& dice) {
  return std::make_unique<io::Window>(std::move(source), 520 + dice.below(4000));
}

struct Unpacked {
  std::vector<uint8_t> bytes = std::vector<uint8_t>(64 << 10);
  bool isWhole = false;
};

Unpacked drain(std::unique_ptr<io::Source> packed, io::Compression compression) {
  const auto source = io::decompressed(std::move(packed), compression);
  Unpacked result;
  size_t size = 0;
  try {
    for (io::ReadResult piece{}; size < result.bytes.size() && piece.flow != io::Flow::End; size += piece.bytes) {
      piece = source->read(MutableBytes(result.bytes).subspan(size), {});
      result.isWhole = piece.flow == io::Flow::End && !source->endedEarly();
    }
  } catch (const DataError&) {
    // What came before the damage counts.
  }
  result.bytes.resize(size);
  return result;
}

}  // namespace

void fail(const char* file, int line, const char* text) {
  std::fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, text);
  std::abort();
}

std::unique_ptr<io::Window> asFile(Bytes input, Dice& dice) {
  return windowOver(io::memorySource(input, "input"), dice);
}

std::unique_ptr<io::Window> asStream(Bytes input, Dice& dice, bool pauses) {
  return windowOver(std::make_unique<Trickle>(input, dice, pauses), dice);
}

std::vector<uint8_t> unpack(Bytes input, Dice& dice) {
  const io::Compression compression = io::recogniseCompression(input);
  if (compression == io::Compression::None) return {input.begin(), input.end()};
  const Unpacked atOnce = drain(io::memorySource(input, "input"), compression);
  const Unpacked inPieces = drain(std::make_unique<Trickle>(input, dice, true), compression);
  REQUIRE(atOnce.isWhole == inPieces.isWhole);
  REQUIRE(!atOnce.isWhole || atOnce.bytes == inPieces.bytes);
  return atOnce.bytes;
}

}  // namespace daqio::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  daqio::fuzz::Dice dice(size);
  daqio::fuzz::fuzz({data, size}, dice);
  return 0;
}
