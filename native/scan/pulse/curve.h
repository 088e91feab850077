// The filters of docs/formats/pulse.md, over the layout of lanes.h.
//
// A filter's output is a difference of moving sums of the pole-zero corrected waveform. The correction and the moving
// sums commute. So the moving sums are taken of the samples, exactly and in integers, and the correction comes last.

#pragma once

#include <optional>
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

  // The samples from `first` up to `end`.
  struct Range {
    int32_t first, end;
  };

  // Plans the filter for waveforms of `count` samples.
  void configure(const Filter& filter, int32_t count);
  // `decay` is 1 - exp(-1 / tau). Only the values in `kept` can be read afterwards, since storing them takes time.
  void compute(const Kernels& kernels, const RunningSums& sums, double decay, Range kept);
  void compute(const Kernels& kernels, const RunningSums& sums, double decay) {
    compute(kernels, sums, decay, {0, count_});
  }

  double operator()(int32_t i) const { return rows_[rowOf(i)].values[laneOf(i)] + base_[laneOf(i)]; }
  double largest() const { return totals_.largest[highestLane_] + base_[highestLane_]; }

  // The rest need all values to have been kept.
  int32_t indexOfLargest() const;
  // The least-squares slope and the standard deviation from sample `first` to the end, which must be two or more.
  Fit fitFrom(const Kernels& kernels, int32_t first) const;
  // The sample after the last crossing of `level` at or before `from`. Neither search interpolates.
  std::optional<int32_t> crossingBefore(double level, int32_t from) const;
  // The sample before the first crossing of `level` at or after `from`.
  std::optional<int32_t> crossingAfter(double level, int32_t from) const;

 private:
  int32_t laneOf(int32_t i) const { return static_cast<int32_t>(static_cast<uint64_t>(i) * rowsReciprocal_ >> 32); }
  int32_t rowOf(int32_t i) const { return i - laneOf(i) * rowCount_; }
  void aim(FilterStretch& stretch, int32_t tap, int32_t delay) const;
  template <int32_t kStep>
  int32_t lastOnSameSide(double level, int32_t from) const;

  Filter filter_{};
  int32_t count_ = 0, rowCount_ = 0, highestLane_ = 0;
  uint64_t rowsReciprocal_ = 0;  // a multiplication by it replaces a slow division
  std::vector<FilterStretch> stretches_;
  std::vector<CurveRow> rows_;
  FilterTotals totals_;
  PerLane<double> base_;  // what the earlier segments add to a lane; rows_ and totals_ are without it
};

// The least-squares slope of `count` values, from the sum of their products with the distance from the middle.
inline double fittedSlope(double products, double count) { return 12 * products / (count * (count * count - 1)); }

}  // namespace daqio::scan
