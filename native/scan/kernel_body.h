// The generic kernels. kernels.cc includes this once for each instruction set, in a namespace that defines
// kName, kBytes (of a vector), `narrower` (the kernels for what is shorter than a vector) and DAQIO_TARGET.

constexpr uint32_t kLanes = kBytes / 2;

using U16s = uint16_t __attribute__((vector_size(kBytes)));
using U32s = uint32_t __attribute__((vector_size(kBytes)));
using U64s = uint64_t __attribute__((vector_size(kBytes)));

template <class Vector>
DAQIO_TARGET inline Vector loadAt(const uint8_t* samples, uint32_t index) {
  Vector vector;
  std::memcpy(&vector, samples + 2 * index, kBytes);
  return vector;
}

template <bool kIsMax, class Vector>
DAQIO_TARGET inline Vector pick(Vector a, Vector b) {
  if constexpr (kIsMax) return a > b ? a : b;
  return a < b ? a : b;
}

template <bool kIsMax>
DAQIO_TARGET uint16_t extreme(const uint8_t* samples, uint32_t count) {
  if (count < kLanes) return (kIsMax ? narrower::kKernels.max : narrower::kKernels.min)(samples, count);
  // The last load overlaps the one before it. That is harmless here, because seeing a sample twice does not change the
  // result.
  U16s a = loadAt<U16s>(samples, count - kLanes), b = a, c = a, d = a;
  uint32_t i = 0;
  for (; i + 4 * kLanes <= count; i += 4 * kLanes) {
    a = pick<kIsMax>(a, loadAt<U16s>(samples, i));
    b = pick<kIsMax>(b, loadAt<U16s>(samples, i + kLanes));
    c = pick<kIsMax>(c, loadAt<U16s>(samples, i + 2 * kLanes));
    d = pick<kIsMax>(d, loadAt<U16s>(samples, i + 3 * kLanes));
  }
  for (; i + kLanes <= count; i += kLanes) a = pick<kIsMax>(a, loadAt<U16s>(samples, i));
  const U16s all = pick<kIsMax>(pick<kIsMax>(a, b), pick<kIsMax>(c, d));
  EightSamples parts[kBytes / 16];
  std::memcpy(parts, &all, kBytes);
  EightSamples eight = parts[0];
  for (uint32_t part = 1; part < kBytes / 16; part++) eight = pick<kIsMax>(eight, parts[part]);
  eight = pick<kIsMax>(eight, __builtin_shufflevector(eight, eight, 4, 5, 6, 7, 0, 1, 2, 3));
  eight = pick<kIsMax>(eight, __builtin_shufflevector(eight, eight, 2, 3, 0, 1, 6, 7, 4, 5));
  return pick<kIsMax, uint16_t>(eight[0], eight[1]);
}

DAQIO_TARGET inline uint32_t find(const uint8_t* samples, uint32_t count, uint16_t value) {
  constexpr uint32_t kStep = 4 * kLanes;
  uint32_t i = 0;
  for (; i + kStep <= count; i += kStep) {
    // The XOR is 0 in the lanes that hold the value.
    U16s least = loadAt<U16s>(samples, i) ^ value;
    for (uint32_t j = kLanes; j < kStep; j += kLanes) least = pick<false>(least, loadAt<U16s>(samples, i + j) ^ value);
    if (extreme<false>(reinterpret_cast<const uint8_t*>(&least), kLanes) == 0) break;
  }
  return i + narrower::kKernels.find(samples + 2 * i, count - i, value);
}

DAQIO_TARGET inline uint32_t sum(const uint8_t* samples, uint32_t count) {
  U32s low{}, high{};
  uint32_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    const auto pairs = loadAt<U32s>(samples, i);
    low += pairs & 0xFFFF;
    high += pairs >> 16;
  }
  low += high;
  uint32_t total = i < count ? narrower::kKernels.sum(samples + 2 * i, count - i) : 0;
  for (uint32_t lane = 0; lane < kBytes / 4; lane++) total += low[lane];
  return total;
}

DAQIO_TARGET inline uint64_t sumOfSquares(const uint8_t* samples, uint32_t count) {
  U64s sums{};
  uint32_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    const auto pairs = loadAt<U32s>(samples, i);
    const U32s low = pairs & 0xFFFF, high = pairs >> 16;
    const auto lows = reinterpret_cast<U64s>(low * low), highs = reinterpret_cast<U64s>(high * high);
    sums += (lows & 0xFFFFFFFF) + (lows >> 32) + (highs & 0xFFFFFFFF) + (highs >> 32);
  }
  uint64_t total = i < count ? narrower::kKernels.sumOfSquares(samples + 2 * i, count - i) : 0;
  for (uint32_t lane = 0; lane < kBytes / 8; lane++) total += sums[lane];
  return total;
}

#include "scan/pulse/kernel_body.h"
#include "scan/pulse/simple_kernels.h"

constexpr Kernels kKernels{kName,  extreme<false>, extreme<true>,   find,
                           sum,    sumOfSquares,   sumTimesIndex,   runningSums,
                           filter, moments,        largestOfGroups, smoothCurrent};

#undef DAQIO_TARGET
