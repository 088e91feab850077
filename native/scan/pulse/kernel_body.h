// The generic pulse kernels, which scan/kernel_body.h includes for each instruction set. lanes.h explains their layout.
// A vector holds four or eight lanes of integers, and half as many of doubles.

constexpr int32_t kWords = std::min<int32_t>(kBytes / 4, kSegments), kDoubles = kWords / 2;

using Words = uint32_t __attribute__((vector_size(4 * kWords)));
using Doubles = double __attribute__((vector_size(8 * kDoubles)));
using FourWords = uint32_t __attribute__((vector_size(16)));

template <class Vector>
DAQIO_TARGET inline Vector loadVector(const void* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class Vector>
DAQIO_TARGET inline void storeVector(void* to, Vector vector) {
  std::memcpy(to, &vector, sizeof vector);
}

// Eight samples of one segment, followed in a wider vector by those of the segment four lanes on.
template <size_t... kLane>
DAQIO_TARGET inline Words loadSegments(const uint8_t* const* segments, int32_t row, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(loadVector<FourWords>(segments[0] + 2 * row),
                                 loadVector<FourWords>(segments[kWords - 4] + 2 * row), kLane...);
}

// Within each four words, takes kRun words of `a` and of `b` by turns, from the first half or from the second.
template <size_t kRun, size_t kHalf, size_t... kLane>
DAQIO_TARGET inline Words interleaved(Words a, Words b, std::index_sequence<kLane...>) {
  return __builtin_shufflevector(
      a, b, (kLane / 4 * 4 + 2 * kHalf + (kRun == 1 ? kLane % 4 / 2 : kLane % 2) + kLane / kRun % 2 * kWords)...);
}

DAQIO_TARGET inline void runningSums(const PerLane<const uint8_t*>& allSegments, uint32_t pedestal, SumRow* rows,
                                     int32_t count) {
  constexpr auto kAll = std::make_index_sequence<kWords>{};
  // The copy tells the compiler that the stores do not change the pointers.
  const PerLane<const uint8_t*> segments = allSegments;
  for (int32_t lane = 0; lane < kSegments; lane += kWords) {
    Words sum{};
    for (int32_t row = 0; row < count; row += kRowBlock) {
      // A word holds two samples, so transposing four by four words gives eight rows.
      const Words a = loadSegments(&segments[lane], row, kAll), b = loadSegments(&segments[lane + 1], row, kAll);
      const Words c = loadSegments(&segments[lane + 2], row, kAll), d = loadSegments(&segments[lane + 3], row, kAll);
      const Words earlyAB = interleaved<1, 0>(a, b, kAll), earlyCD = interleaved<1, 0>(c, d, kAll);
      const Words lateAB = interleaved<1, 1>(a, b, kAll), lateCD = interleaved<1, 1>(c, d, kAll);
      const Words pairs[] = {interleaved<2, 0>(earlyAB, earlyCD, kAll), interleaved<2, 1>(earlyAB, earlyCD, kAll),
                             interleaved<2, 0>(lateAB, lateCD, kAll), interleaved<2, 1>(lateAB, lateCD, kAll)};
      for (int32_t pair = 0; pair < 4; pair++) {
        SumRow* const out = rows + row + 2 * pair;
        storeVector(out[0].values + SumRow::kFirstSum + lane, sum += (pairs[pair] & 0xFFFF) - pedestal);
        storeVector(out[1].values + SumRow::kFirstSum + lane, sum += (pairs[pair] >> 16) - pedestal);
      }
    }
  }
}

template <size_t kFirst, size_t... kLane>
DAQIO_TARGET inline Doubles toDoubles(Words words, std::index_sequence<kLane...>) {
#if defined(__x86_64__) && !defined(__clang__)
  // GCC converts such a vector in small pieces unless it is told the instruction.
  const FourWords half = __builtin_shufflevector(
      words, words, kFirst, kFirst + 1, (kFirst + 2) % kWords, (kFirst + 3) % kWords);
  Doubles result;
  if constexpr (sizeof...(kLane) == 4) {
    __asm__("vcvtdq2pd %1, %0" : "=x"(result) : "x"(half));
  } else {
    __asm__("cvtdq2pd %1, %0" : "=x"(result) : "x"(half));
  }
  return result;
#else
  using HalfInts = int32_t __attribute__((vector_size(4 * kDoubles)));
  return __builtin_convertvector(reinterpret_cast<HalfInts>(__builtin_shufflevector(words, words, (kFirst + kLane)...)), Doubles);
#endif
}

// The part of a filter that works in doubles, for kDoubles lanes.
template <bool kHasLevel>
struct Correction {
  DAQIO_TARGET Correction(const FilterPass& pass, int32_t lane)
      : sum(loadVector<Doubles>(&pass.sum[lane])),
        level(loadVector<Doubles>(&pass.level[lane])),
        levelStep(loadVector<Doubles>(&pass.levelStep[lane])) {}

  DAQIO_TARGET Doubles next(Doubles value, double decay, double row) {
    if constexpr (kHasLevel) value -= level + row * levelStep;
    const Doubles output = value + decay * sum;
    sum += value;
    largest = pick<true>(largest, output);
    return output;
  }

  DAQIO_TARGET void finish(FilterPass& pass, int32_t lane) const {
    storeVector(&pass.sum[lane], sum);
    storeVector(&pass.largest[lane], largest);
  }

  Doubles sum, level, levelStep, largest = Doubles{} - double{INFINITY};
};

template <bool kIsWeighted, bool kHasLevel>
DAQIO_TARGET void filterRows(FilterPass& pass, CurveRow* rows, int32_t count) {
  constexpr auto kHalf = std::make_index_sequence<kDoubles>{};
  const uint32_t *now = pass.taps[0], *riseEnd = pass.taps[1], *fallStart = pass.taps[2], *fallEnd = pass.taps[3];
  const uint32_t riseWeight = pass.riseWeight, fallWeight = pass.fallWeight;
  const double decay = pass.decay;
  for (int32_t lane = 0; lane < kSegments; lane += kWords) {
    const Words offset = riseWeight * (loadVector<Words>(pass.before[0] + lane) - loadVector<Words>(pass.before[1] + lane)) -
        fallWeight * (loadVector<Words>(pass.before[2] + lane) - loadVector<Words>(pass.before[3] + lane));
    Correction<kHasLevel> low(pass, lane), high(pass, lane + kDoubles);
    for (ptrdiff_t row = 0, at = lane; row < count; row++, at += SumRow::kValues) {
      const Words rise = loadVector<Words>(now + at) - loadVector<Words>(riseEnd + at);
      const Words fall = loadVector<Words>(fallStart + at) - loadVector<Words>(fallEnd + at);
      const Words value = (kIsWeighted ? riseWeight * rise - fallWeight * fall : rise - fall) + offset;
      double* const out = rows[row].values + lane;
      storeVector(out, low.next(toDoubles<0>(value, kHalf), decay, static_cast<double>(row)));
      storeVector(out + kDoubles, high.next(toDoubles<kDoubles>(value, kHalf), decay, static_cast<double>(row)));
    }
    low.finish(pass, lane);
    high.finish(pass, lane + kDoubles);
  }
}

DAQIO_TARGET inline void filter(FilterPass& pass, CurveRow* rows, int32_t count) {
  if (pass.riseWeight != 1 || pass.fallWeight != 1) {
    (pass.hasLevel ? filterRows<true, true> : filterRows<true, false>)(pass, rows, count);
  } else {
    (pass.hasLevel ? filterRows<false, true> : filterRows<false, false>)(pass, rows, count);
  }
}

DAQIO_TARGET inline LaneMoments moments(const CurveRow* rows, int32_t count, const PerLane<double>& subtracted) {
  LaneMoments sums;
  // Two vectors at a time hide the latency of the additions.
  for (int32_t lane = 0; lane < kSegments; lane += kWords) {
    Doubles values[2] = {}, squares[2] = {}, products[2] = {}, number{};
    for (int32_t row = 0; row < count; row++, number += 1) {
      for (int32_t half = 0; half < 2; half++) {
        const int32_t at = lane + half * kDoubles;
        const Doubles value = loadVector<Doubles>(rows[row].values + at) - loadVector<Doubles>(&subtracted[at]);
        values[half] += value;
        squares[half] += value * value;
        products[half] += value * number;
      }
    }
    for (int32_t half = 0; half < 2; half++) {
      storeVector(&sums.values[lane + half * kDoubles], values[half]);
      storeVector(&sums.squares[lane + half * kDoubles], squares[half]);
      storeVector(&sums.products[lane + half * kDoubles], products[half]);
    }
  }
  return sums;
}
