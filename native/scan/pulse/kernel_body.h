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
  const FourWords half =
      __builtin_shufflevector(words, words, kFirst, kFirst + 1, (kFirst + 2) % kWords, (kFirst + 3) % kWords);
  Doubles result;
  if constexpr (sizeof...(kLane) == 4) {
    __asm__("vcvtdq2pd %1, %0" : "=x"(result) : "x"(half));
  } else {
    __asm__("cvtdq2pd %1, %0" : "=x"(result) : "x"(half));
  }
  return result;
#else
  using HalfInts = int32_t __attribute__((vector_size(4 * kDoubles)));
  return __builtin_convertvector(reinterpret_cast<HalfInts>(__builtin_shufflevector(words, words, (kFirst + kLane)...)),
                                 Doubles);
#endif
}

// The part of a filter that works in doubles, for kDoubles lanes. It carries its sums from stretch to stretch.
struct Correction {
  DAQIO_TARGET void start(const FilterStretch& stretch, double fraction, int32_t lane) {
    level = fraction * loadVector<Doubles>(&stretch.response[lane]);
    levelStep = fraction * loadVector<Doubles>(&stretch.responseStep[lane]);
    largestHere = Doubles{} - double{INFINITY};
  }

  template <bool kHasLevel>
  DAQIO_TARGET Doubles next(Doubles value, double decay, double row) {
    if constexpr (kHasLevel) value -= level + row * levelStep;
    const Doubles output = value + decay * sum;
    sum += value;
    largestHere = pick<true>(largestHere, output);
    return output;
  }

  DAQIO_TARGET void finish(const FilterStretch& stretch, int32_t lane) {
    largest = pick<true>(largest, largestHere + loadVector<Doubles>(&stretch.mask[lane]));
  }

  Doubles sum, largest, level, levelStep, largestHere;
};

template <bool kIsWeighted, bool kHasLevel, bool kIsKept>
DAQIO_TARGET __attribute__((always_inline)) inline void filterStretch(const FilterPass& pass,
                                                                      const FilterStretch& stretch, int32_t lane,
                                                                      Correction& low, Correction& high) {
  constexpr auto kHalf = std::make_index_sequence<kDoubles>{};
  const uint32_t *sums = pass.sums + lane, *before = pass.before + lane;
  const uint32_t *now = sums + stretch.taps[0], *riseEnd = sums + stretch.taps[1];
  const uint32_t *fallStart = sums + stretch.taps[2], *fallEnd = sums + stretch.taps[3];
  const uint32_t riseWeight = kIsWeighted ? pass.riseWeight : 1, fallWeight = kIsWeighted ? pass.fallWeight : 1;
  const double decay = pass.decay;
  const Words offset =
      riseWeight * (loadVector<Words>(before + stretch.before[0]) - loadVector<Words>(before + stretch.before[1])) -
      fallWeight * (loadVector<Words>(before + stretch.before[2]) - loadVector<Words>(before + stretch.before[3]));
  CurveRow* const output = pass.output + stretch.firstRow;
  low.start(stretch, pass.fraction, lane);
  high.start(stretch, pass.fraction, lane + kDoubles);
#pragma GCC unroll 2
  for (ptrdiff_t row = 0, at = 0, rows = stretch.rows; row < rows; row++, at += SumRow::kValues) {
    const Words rise = loadVector<Words>(now + at) - loadVector<Words>(riseEnd + at);
    const Words fall = loadVector<Words>(fallStart + at) - loadVector<Words>(fallEnd + at);
    const Words value = riseWeight * rise - fallWeight * fall + offset;
    const Doubles first = low.next<kHasLevel>(toDoubles<0>(value, kHalf), decay, static_cast<double>(row));
    const Doubles second = high.next<kHasLevel>(toDoubles<kDoubles>(value, kHalf), decay, static_cast<double>(row));
    if constexpr (kIsKept) {
      storeVector(output[row].values + lane, first);
      storeVector(output[row].values + lane + kDoubles, second);
    }
  }
  low.finish(stretch, lane);
  high.finish(stretch, lane + kDoubles);
}

template <bool kIsWeighted, bool kHasLevel>
DAQIO_TARGET void filterAll(const FilterPass& pass, FilterTotals& totals) {
  for (int32_t lane = 0; lane < kSegments; lane += kWords) {
    Correction low{Doubles{}, Doubles{} - double{INFINITY}}, high = low;
    for (const FilterStretch& stretch : pass.stretches) {
      if (pass.keeps(stretch))
        filterStretch<kIsWeighted, kHasLevel, true>(pass, stretch, lane, low, high);
      else
        filterStretch<kIsWeighted, kHasLevel, false>(pass, stretch, lane, low, high);
    }
    storeVector(&totals.sum[lane], low.sum);
    storeVector(&totals.sum[lane + kDoubles], high.sum);
    storeVector(&totals.largest[lane], low.largest);
    storeVector(&totals.largest[lane + kDoubles], high.largest);
  }
}

DAQIO_TARGET inline void filter(const FilterPass& pass, FilterTotals& totals) {
  if (pass.riseWeight != 1 || pass.fallWeight != 1) {
    (pass.fraction != 0 ? filterAll<true, true> : filterAll<true, false>)(pass, totals);
  } else {
    (pass.fraction != 0 ? filterAll<false, true> : filterAll<false, false>)(pass, totals);
  }
}

struct Moments {
  DAQIO_TARGET void add(Doubles value, double row) {
    values += value;
    squares += value * value;
    products += value * row;
  }

  Doubles values, squares, products;
};

DAQIO_TARGET inline LaneMoments moments(const CurveRow* rows, int32_t count, const PerLane<double>& subtracted,
                                        int32_t firstLane) {
  LaneMoments sums{};
  for (int32_t lane = firstLane / kDoubles * kDoubles; lane < kSegments; lane += kDoubles) {
    const auto typical = loadVector<Doubles>(&subtracted[lane]);
    // Separate sums for even and odd rows hide the latency of the additions.
    Moments even{}, odd{};
    double number = 0;
    int32_t row = 0;
    for (; row + 1 < count; row += 2, number += 2) {
      even.add(loadVector<Doubles>(rows[row].values + lane) - typical, number);
      odd.add(loadVector<Doubles>(rows[row + 1].values + lane) - typical, number + 1);
    }
    if (row < count) even.add(loadVector<Doubles>(rows[row].values + lane) - typical, number);
    storeVector(&sums.values[lane], even.values + odd.values);
    storeVector(&sums.squares[lane], even.squares + odd.squares);
    storeVector(&sums.products[lane], even.products + odd.products);
  }
  return sums;
}

DAQIO_TARGET inline void largestOfGroups(const double* values, int32_t groups, double* largest) {
  for (int32_t group = 0; group < groups; group++, values += kGroupValues) {
    auto most = loadVector<Doubles>(values);
    for (int32_t i = kDoubles; i < kGroupValues; i += kDoubles)
      most = pick<true>(most, loadVector<Doubles>(values + i));
    double result = most[0];
    for (int32_t lane = 1; lane < kDoubles; lane++) result = pick<true, double>(result, most[lane]);
    largest[group] = result;
  }
}
