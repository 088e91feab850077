#include <algorithm>
#include <bit>

#include "io/bytes.h"
#include "scan/codecs/codecs.h"

namespace daqio::scan::codecs {
namespace {

// The first samples of a block decide its kind and its width. It then grows for as long as the samples fit that width.
constexpr size_t kDecidingSamples = 48, kMostBlockSamples = 128;
constexpr int32_t kDifferenceSentinel = 16000;
constexpr uint32_t kDifferencesFlag = 32;

struct Extremes {
  int32_t least, most;

  int32_t span() const { return most - least; }
  Extremes with(const int32_t* items, size_t count) const {
    int32_t low = least, high = most;
    for (size_t i = 0; i < count; i++) low = std::min(low, items[i]), high = std::max(high, items[i]);
    return {low, high};
  }
};

inline uint8_t* putWord(uint8_t* out, uint32_t word) {
  store(out, __builtin_bswap16(static_cast<uint16_t>(word)));
  return out + 2;
}

// Returns how many of the `available` items fit a span of `limit`, given that the first `count` do.
size_t growBlock(const int32_t* items, size_t count, size_t available, int32_t limit, Extremes& extremes) {
  for (const size_t step : {16, 1}) {
    for (; count + step <= available; count += step) {
      const Extremes wider = extremes.with(items + count, step);
      if (wider.span() > limit) break;
      extremes = wider;
    }
  }
  return count;
}

uint8_t* putFields(uint8_t* out, const int32_t* items, size_t count, int32_t least, uint32_t width) {
  uint64_t bits = 0;
  uint32_t held = 0;
  const auto put = [&](uint32_t field, uint32_t fieldWidth) {
    bits = bits << fieldWidth | field;
    held += fieldWidth;
    if (held < 32) return;
    held -= 32;
    store(out, __builtin_bswap32(static_cast<uint32_t>(bits >> held)));
    out += 4;
  };
  const auto fieldAt = [&](size_t i) { return static_cast<uint32_t>(items[i] - least); };
  size_t i = 0;
  for (; i + 2 <= count; i += 2) put(fieldAt(i) << width | fieldAt(i + 1), 2 * width);
  if (i < count) put(fieldAt(i), width);
  const auto rest = static_cast<uint32_t>(bits << (32 - held));
  if (held > 0) out = putWord(out, rest >> 16);
  return held > 16 ? putWord(out, rest) : out;
}

// Encodes one block from the start of `samples`, and returns its number of samples.
size_t putBlock(std::span<const int16_t> samples, uint8_t*& out) {
  const size_t available = std::min(samples.size(), kMostBlockSamples), first = std::min(available, kDecidingSamples);
  int32_t values[kMostBlockSamples], differences[kMostBlockSamples];
  std::copy_n(samples.data(), available, values);
  for (size_t i = 1; i < available; i++) differences[i - 1] = samples[i] - samples[i - 1];
  const Extremes ofValues = Extremes{samples[0], samples[0]}.with(values, first);
  const Extremes ofDifferences = Extremes{kDifferenceSentinel, -kDifferenceSentinel}.with(differences, first - 1);

  const bool hasDifferences = ofValues.span() > ofDifferences.span();
  const int32_t* items = hasDifferences ? differences : values;
  Extremes extremes = hasDifferences ? ofDifferences : ofValues;
  const uint32_t width = std::bit_width(static_cast<uint32_t>(std::max(extremes.span(), 3)));
  const size_t fields =
      growBlock(items, first - hasDifferences, available - hasDifferences, (1 << width) - 1, extremes);

  out = putWord(out, fields + hasDifferences);
  out = putWord(out, hasDifferences ? width + kDifferencesFlag : width);
  if (hasDifferences) out = putWord(out, samples[0]);
  out = putFields(putWord(out, extremes.least), items, fields, extremes.least, width);
  return fields + hasDifferences;
}

}  // namespace

size_t encodeRadware(std::span<const int16_t> samples, uint8_t* out) {
  uint8_t* next = putWord(out, samples.size());
  while (!samples.empty()) samples = samples.subspan(putBlock(samples, next));
  if ((next - out) % 4 != 0) next = putWord(next, 0);
  return next - out;
}

}  // namespace daqio::scan::codecs
