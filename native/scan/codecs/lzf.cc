// An LZF stream is a series of items. One that starts with a byte below 32 holds that many literal bytes, plus one.
// Any other is a match: three bits of length, where 7 means that a further byte adds to it, and 13 bits of distance.
#include "scan/codecs/lzf.h"

#include <algorithm>
#include <array>

namespace daqio::scan::codecs {
namespace {

constexpr size_t kMostLzfLiterals = 32, kLeastLzfMatch = 4, kMostLzfMatch = 264, kMostLzfDistance = 8192;
constexpr int kLzfHashBits = 12;

uint8_t* putLzfLiterals(Bytes literals, uint8_t* out) {
  while (!literals.empty()) {
    const size_t count = std::min(literals.size(), kMostLzfLiterals);
    *out++ = static_cast<uint8_t>(count - 1);
    out = std::copy_n(literals.data(), count, out);
    literals = literals.subspan(count);
  }
  return out;
}

uint8_t* putLzfMatch(size_t length, size_t distance, uint8_t* out) {
  const size_t extra = length - 2;
  *out++ = static_cast<uint8_t>(std::min<size_t>(extra, 7) << 5 | (distance - 1) >> 8);
  if (extra >= 7) *out++ = static_cast<uint8_t>(extra - 7);
  *out++ = static_cast<uint8_t>(distance - 1);
  return out;
}

}  // namespace

size_t compressLzf(Bytes bytes, uint8_t* out) {
  std::array<uint32_t, 1 << kLzfHashBits> lastSeen{};
  uint8_t* next = out;
  size_t written = 0;
  for (size_t at = 1; at + kLeastLzfMatch <= bytes.size();) {
    const auto word = load<uint32_t>(&bytes[at]);
    uint32_t& seen = lastSeen[word * 0x9E3779B1u >> (32 - kLzfHashBits)];
    const size_t earlier = seen;
    seen = static_cast<uint32_t>(at);
    if (at - earlier > kMostLzfDistance || load<uint32_t>(&bytes[earlier]) != word) {
      at++;
      continue;
    }
    size_t length = kLeastLzfMatch;
    while (length < kMostLzfMatch && at + length < bytes.size() && bytes[earlier + length] == bytes[at + length])
      length++;
    next = putLzfMatch(length, at - earlier, putLzfLiterals(bytes.subspan(written, at - written), next));
    written = at += length;
  }
  return putLzfLiterals(bytes.subspan(written), next) - out;
}

}  // namespace daqio::scan::codecs
