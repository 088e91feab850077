// The trapezoidal filters of docs/formats/pulse.md.
//
// Both are differences of moving sums of the pole-zero corrected waveform. So they are worked out from its integral,
// `integral[i] = p[0] + … + p[i]`, which is 0 before index 0. The vector kernels do the same operations in the same
// order as the formulas here, so that all instruction sets round in the same way.

#pragma once

#include <cstdint>

namespace daqio::scan {

// The four taps of a filter lie at these distances behind the sample, and at the sample itself.
struct Trapezoid {
  int32_t riseEnd, fallStart, fallEnd;
  double riseWeight, fallWeight;

  // Its output is `rise` times the normalised one.
  static constexpr Trapezoid symmetric(int32_t rise, int32_t flat) {
    return {rise, rise + flat, 2 * rise + flat, 1, 1};
  }

  double operator()(const double* integral, int32_t i) const {
    const double* at = integral + i;
    return riseWeight * (at[0] - at[-riseEnd]) - fallWeight * (at[-fallStart] - at[-fallEnd]);
  }
};

// The filter that finds a pulse's start: a mean of 8 samples minus an earlier mean of 125, times kStartFilterGain.
constexpr Trapezoid kStartFilter{8, 12, 137, 125, 8};
constexpr double kStartFilterGain = 1000;

// The largest output of a filter. The first index that has this value is `searchFrom` or a little later.
struct FilterPeak {
  double value;
  int32_t searchFrom;
};

// Sums over a stretch of the corrected waveform minus its mean: of the squares, and of the products with the distance
// from the middle of the stretch.
struct TailSums {
  double squares, products;
};

// A sum of doubles depends on their order. So every kernel keeps this many partial sums, whatever its vectors hold.
constexpr int32_t kPartialSums = 16;

// Adds the samples from `done` on, which fill no whole round, to the total of the partial sums.
inline TailSums finishTailSums(const double* squares, const double* products, const double* integral, int32_t done,
                               int32_t count, double mean) {
  TailSums sums{};
  for (int32_t i = 0; i < kPartialSums; i++) sums = {sums.squares + squares[i], sums.products + products[i]};
  for (int32_t i = done; i < count; i++) {
    const double excess = integral[i] - integral[i - 1] - mean;
    sums = {sums.squares + excess * excess, sums.products + excess * (i - (count - 1) / 2.0)};
  }
  return sums;
}

}  // namespace daqio::scan
