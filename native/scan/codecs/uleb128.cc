#include <algorithm>

#include "io/bytes.h"
#include "scan/codecs/codecs.h"

namespace daqio::scan::codecs {
namespace {

// The difference wraps in 32 bits, as does the sum that a decoder takes.
inline uint32_t zigzagOfDifference(int32_t sample, int32_t previous) {
  const uint32_t difference = static_cast<uint32_t>(sample) - static_cast<uint32_t>(previous);
  return (difference << 1) ^ (0 - (difference >> 31));
}

inline uint8_t* putGroupsOfSevenBits(uint32_t value, uint8_t* out) {
  // Noise makes one and two bytes about equally likely, so a branch between them would be mispredicted.
  if (value < 1 << 14) {
    const uint32_t isLong = value >= 0x80;
    store(out, static_cast<uint16_t>((value & 0x7F) | isLong << 7 | (value >> 7) << 8));
    return out + 1 + isLong;
  }
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<uint8_t>(value | 0x80);
  *out++ = static_cast<uint8_t>(value);
  return out;
}

}  // namespace

size_t encodeUleb128(std::span<const int32_t> samples, uint8_t* out) {
  constexpr size_t kGroup = 16;
  if (samples.empty()) return 0;
  uint8_t* next = putGroupsOfSevenBits(zigzagOfDifference(samples[0], 0), out);
  size_t i = 1;
  // On a quiet baseline all values of a group take one byte, and the group is stored with vector instructions.
  for (; i + kGroup <= samples.size(); i += kGroup) {
    uint32_t values[kGroup], allBits = 0;
    for (size_t k = 0; k < kGroup; k++) allBits |= values[k] = zigzagOfDifference(samples[i + k], samples[i + k - 1]);
    if (allBits < 0x80)
      next = std::copy_n(values, kGroup, next);
    else
      for (const uint32_t value : values) next = putGroupsOfSevenBits(value, next);
  }
  for (; i < samples.size(); i++) next = putGroupsOfSevenBits(zigzagOfDifference(samples[i], samples[i - 1]), next);
  return next - out;
}

}  // namespace daqio::scan::codecs
