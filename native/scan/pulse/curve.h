// The filters of docs/formats/pulse.md, over the layout of lanes.h.
//
// A filter's output is a difference of moving sums of the pole-zero corrected waveform. The correction and the moving
// sums commute. So the moving sums are taken of the samples, exactly and in integers, and the correction comes last.

#pragma once

#include <vector>

#include "scan/kernels.h"

namespace daqio::scan {

// riseWeight times the sum of the last `riseEnd` values, minus fallWeight times the sum of an earlier stretch.
struct Filter {
  int32_t riseEnd, fallStart, fallEnd;  // distances behind the sample
  uint32_t riseWeight = 1, fallWeight = 1;

  // Its output is `rise` times that of the normalised trapezoid.
  static constexpr Filter trapezoid(int32_t rise, int32_t flat) { return {rise, rise + flat, 2 * rise + flat}; }
};

// The filter whose output is the corrected waveform itself.
constexpr Filter kPoleZeroFilter{1, 0, 0};
// The filter that finds a pulse's start: a mean of 8 samples minus an earlier mean of 125, times kStartFilterGain.
constexpr Filter kStartFilter{8, 12, 137, 125, 8};
constexpr double kStartFilterGain = 1000;

// The running sums of one waveform minus a level, from which every filter reads.
class RunningSums {
 public:
  void compute(const Kernels& kernels, const uint8_t* samples, int32_t count, double level);

 private:
  friend class Curve;

  int32_t count_ = 0;
  std::vector<SumRow> rows_;
  SumRow before_;        // for each lane, the sum of the earlier segments
  double fraction_ = 0;  // what the integer sums have not subtracted of the level
  std::vector<uint8_t> paddedEnd_;
};

// The output of one filter at every sample.
class Curve {
 public:
  // A straight line through a stretch of the curve.
  struct Fit {
    double slope, deviation;
  };

  // `decay` is 1 - exp(-1 / tau).
  void compute(const Kernels& kernels, const RunningSums& sums, const Filter& filter, double decay);

  double operator()(int32_t i) const { return rows_[rowOf(i)].values[laneOf(i)] + base_[laneOf(i)]; }

  double largest() const { return largest_[highestLane_] + base_[highestLane_]; }
  int32_t indexOfLargest() const;
  // The least-squares slope and the standard deviation from sample `first` to the end, which must be two or more.
  Fit fitFrom(const Kernels& kernels, int32_t first) const;

 private:
  int32_t laneOf(int32_t i) const { return static_cast<int32_t>(static_cast<uint64_t>(i) * rowsReciprocal_ >> 32); }
  int32_t rowOf(int32_t i) const { return i - laneOf(i) * rowCount_; }
  void aim(FilterPass& pass, int32_t tap, const RunningSums& sums, int32_t delay, int32_t row) const;

  int32_t count_ = 0, rowCount_ = 0, highestLane_ = 0;
  uint64_t rowsReciprocal_ = 0;  // a multiplication by it replaces a slow division
  std::vector<CurveRow> rows_;
  PerLane<double> base_, largest_;  // what the earlier segments add to a lane, and its largest value without that
};

// The least-squares slope of `count` values, from the sum of their products with the distance from the middle.
inline double fittedSlope(double products, double count) { return 12 * products / (count * (count * count - 1)); }

}  // namespace daqio::scan
