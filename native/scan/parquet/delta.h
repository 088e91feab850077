// Parquet's encoding DELTA_BINARY_PACKED: the differences between neighbours, with as few bits as each 32 of them need.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <type_traits>

#include "io/bytes.h"

namespace daqio::scan::parquet {

constexpr size_t kBlockValues = 128, kMiniblockValues = 32, kMiniblocks = kBlockValues / kMiniblockValues;
constexpr size_t kMostVarintBytes = 10;

// The functions below return where their bytes end.

inline uint8_t* putVarint(uint8_t* to, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *to++ = static_cast<uint8_t>(value | 0x80);
  *to++ = static_cast<uint8_t>(value);
  return to;
}

inline uint8_t* putZigzag(uint8_t* to, int64_t value) {
  return putVarint(to, static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(value >> 63));
}

// Writes one miniblock with `width` bits for each value, and may touch 8 bytes past its end.
template <class Word>
uint8_t* putMiniblock(uint8_t* to, const Word* values, unsigned width) {
  uint64_t bits = 0;
  unsigned count = 0;
  const auto put = [&](uint64_t part, unsigned partWidth) {
    bits |= part << count;
    count += partWidth;
    store(to, bits);
    to += count / 8;
    bits >>= count & ~7u;
    count &= 7;
  };
  if (width <= 14) {
    // Samples have few bits, so four of them go at once.
    for (size_t i = 0; i < kMiniblockValues; i += 4) {
      const uint64_t low = values[i] | uint64_t{values[i + 1]} << width;
      const uint64_t high = values[i + 2] | uint64_t{values[i + 3]} << width;
      put(low | high << 2 * width, 4 * width);
    }
    return to;
  }
  for (size_t i = 0; i < kMiniblockValues; i++) {
    put(static_cast<uint32_t>(values[i]), std::min(width, 32u));
    if (width > 32) put(uint64_t{values[i]} >> 32, width - 32);
  }
  return to;
}

template <class Value>
constexpr size_t mostDeltaBytes(size_t count) {
  // A difference needs one bit more than a value.
  constexpr size_t kMostBlockBytes = kMostVarintBytes + kMiniblocks + kBlockValues * sizeof(Value) + kBlockValues / 8;
  return 5 * kMostVarintBytes + (count / kBlockValues + 1) * kMostBlockBytes;
}

// Parquet stores integers in 32 or 64 bits, and their differences wrap around at that size.
template <class Value>
uint8_t* putDeltas(uint8_t* to, std::span<const Value> values) {
  using Word = std::conditional_t<sizeof(Value) == 8, uint64_t, uint32_t>;
  using Signed = std::make_signed_t<Word>;
  to = putVarint(putVarint(putVarint(to, kBlockValues), kMiniblocks), values.size());
  to = putZigzag(to, values.empty() ? 0 : static_cast<Signed>(values[0]));
  for (size_t first = 1; first < values.size(); first += kBlockValues) {
    const size_t count = std::min(kBlockValues, values.size() - first);
    const Value* from = &values[first];
    Word deltas[kBlockValues];
    for (size_t i = 0; i < count; i++) deltas[i] = static_cast<Word>(from[i]) - static_cast<Word>((from - 1)[i]);
    Signed least = std::numeric_limits<Signed>::max();
    for (size_t i = 0; i < count; i++) least = std::min(least, static_cast<Signed>(deltas[i]));
    std::fill(deltas + count, deltas + kBlockValues, static_cast<Word>(least));
    uint8_t* widths = putZigzag(to, least);
    to = widths + kMiniblocks;
    for (Word* part = deltas; part < deltas + kBlockValues; part += kMiniblockValues) {
      Word usedBits = 0;
      for (size_t i = 0; i < kMiniblockValues; i++) usedBits |= part[i] -= static_cast<Word>(least);
      *widths = static_cast<uint8_t>(std::bit_width(usedBits));
      to = putMiniblock(to, part, *widths++);
    }
  }
  return to;
}

}  // namespace daqio::scan::parquet
