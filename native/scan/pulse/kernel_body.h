// The generic pulse kernels, which scan/kernel_body.h includes for each instruction set.
//
// The lanes of a vector hold consecutive samples of one waveform. A running sum looks serial, but its value at one
// sample is its value a whole vector earlier plus a moving sum, and a moving sum takes only log2(lanes) steps.

constexpr int32_t kWords = kBytes / 4, kDoubles = kBytes / 8;

using HalfU16s = uint16_t __attribute__((vector_size(kBytes / 2)));
using I32s = int32_t __attribute__((vector_size(kBytes)));
using F64s = double __attribute__((vector_size(kBytes)));
using WideF64s = double __attribute__((vector_size(2 * kBytes)));

DAQIO_TARGET inline F64s loadDoubles(const double* from) {
  F64s vector;
  std::memcpy(&vector, from, kBytes);
  return vector;
}

// Interleaving with zeros compiles to one instruction, which __builtin_convertvector does not with GCC.
template <size_t... kLane>
DAQIO_TARGET inline I32s loadWidened(const uint8_t* samples, std::index_sequence<kLane...>) {
  HalfU16s narrow;
  std::memcpy(&narrow, samples, sizeof narrow);
  return reinterpret_cast<I32s>(__builtin_shufflevector(narrow, HalfU16s{}, (kLane / 2 + kLane % 2 * kWords)...));
}

// The values that came kDelay samples before those of `now`.
template <size_t kDelay, size_t... kLane>
DAQIO_TARGET inline I32s delayed(I32s before, I32s now, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(before, now, (kWords - kDelay + kLane)...);
}

// Takes one vector after another, and gives for each sample the sum of the last kWords samples.
template <size_t kDelay = 1>
struct MovingSum {
  DAQIO_TARGET I32s next(I32s now) {
    const I32s sums = now + delayed<kDelay>(before, now, std::make_index_sequence<kWords>{});
    before = now;
    return longer.next(sums);
  }

  I32s before{};
  MovingSum<2 * kDelay> longer;
};

template <>
struct MovingSum<kWords> {
  DAQIO_TARGET I32s next(I32s now) { return now; }
};

struct DoublePair {
  F64s low{}, high{};
};

DAQIO_TARGET inline DoublePair toDoubles(I32s words) {
  const WideF64s wide = __builtin_convertvector(words, WideF64s);
  DoublePair pair;
  std::memcpy(&pair.low, &wide, kBytes);
  std::memcpy(&pair.high, reinterpret_cast<const char*>(&wide) + kBytes, kBytes);
  return pair;
}

// `once` is the running sum of the samples, and `twice` the running sum of `once`. Both are exact integers.
DAQIO_TARGET inline void integrate(const uint8_t* samples, int32_t count, int32_t pedestal, double decay, double* out) {
  MovingSum<> first, second;
  I32s once{};
  DoublePair movingOnce, twice;
  uint8_t lastSamples[2 * kWords] = {};
  const int32_t whole = count / kWords * kWords;
  std::memcpy(lastSamples, samples + 2 * whole, 2 * static_cast<size_t>(count - whole));
  for (int32_t i = 0; i < count; i += kWords) {
    const uint8_t* from = i < whole ? samples + 2 * i : lastSamples;
    const I32s moving = first.next(loadWidened(from, std::make_index_sequence<2 * kWords>{}) - pedestal);
    const DoublePair step = toDoubles(second.next(moving)), sums = toDoubles(once += moving);
    twice.low += movingOnce.low += step.low;
    twice.high += movingOnce.high += step.high;
    const F64s low = sums.low + decay * (twice.low - sums.low), high = sums.high + decay * (twice.high - sums.high);
    std::memcpy(out + i, &low, kBytes);
    std::memcpy(out + i + kDoubles, &high, kBytes);
  }
}

template <bool kIsWeighted>
DAQIO_TARGET inline F64s filtered(const double* at, const Trapezoid& filter) {
  const F64s rise = loadDoubles(at) - loadDoubles(at - filter.riseEnd);
  const F64s fall = loadDoubles(at - filter.fallStart) - loadDoubles(at - filter.fallEnd);
  if constexpr (kIsWeighted) return filter.riseWeight * rise - filter.fallWeight * fall;
  return rise - fall;
}

template <bool kIsWeighted>
DAQIO_TARGET FilterPeak peakOf(const double* integral, int32_t count, Trapezoid filter) {
  constexpr int32_t kBlock = 4 * kDoubles;
  F64s best = filtered<kIsWeighted>(integral, filter), bestBlock{};
  for (int32_t next = 0; next < count; next += kBlock) {
    // Seeing a sample twice does no harm, so the last block overlaps the one before.
    const int32_t block = std::min(next, count - kBlock);
    const double* at = integral + block;
    const F64s most = pick<true>(
        pick<true>(filtered<kIsWeighted>(at, filter), filtered<kIsWeighted>(at + kDoubles, filter)),
        pick<true>(filtered<kIsWeighted>(at + 2 * kDoubles, filter), filtered<kIsWeighted>(at + 3 * kDoubles, filter)));
    bestBlock = most > best ? F64s{} + static_cast<double>(block) : bestBlock;
    best = pick<true>(most, best);
  }
  FilterPeak peak{best[0], count};
  for (int32_t lane = 1; lane < kDoubles; lane++) peak.value = std::max(peak.value, best[lane]);
  for (int32_t lane = 0; lane < kDoubles; lane++) {
    if (best[lane] == peak.value) peak.searchFrom = std::min(peak.searchFrom, static_cast<int32_t>(bestBlock[lane]));
  }
  return peak;
}

DAQIO_TARGET inline FilterPeak filterPeak(const double* integral, int32_t count, const Trapezoid& filter) {
  if (count < 4 * kDoubles) return narrower::kKernels.filterPeak(integral, count, filter);
  const bool isWeighted = filter.riseWeight != 1 || filter.fallWeight != 1;
  return isWeighted ? peakOf<true>(integral, count, filter) : peakOf<false>(integral, count, filter);
}

DAQIO_TARGET inline TailSums tailSums(const double* integral, int32_t count, double mean) {
  constexpr int32_t kVectors = kPartialSums / kDoubles;
  F64s squares[kVectors] = {}, products[kVectors] = {}, distance{};
  for (int32_t lane = 0; lane < kDoubles; lane++) distance[lane] = lane - (count - 1) / 2.0;
  int32_t done = 0;
  for (; done + kPartialSums <= count; done += kPartialSums) {
    for (int32_t vector = 0; vector < kVectors; vector++) {
      const double* at = integral + done + vector * kDoubles;
      const F64s excess = loadDoubles(at) - loadDoubles(at - 1) - mean;
      squares[vector] += excess * excess;
      products[vector] += excess * distance;
      distance += double{kDoubles};
    }
  }
  double partialSquares[kPartialSums], partialProducts[kPartialSums];
  std::memcpy(partialSquares, squares, sizeof squares);
  std::memcpy(partialProducts, products, sizeof products);
  return finishTailSums(partialSquares, partialProducts, integral, done, count, mean);
}
