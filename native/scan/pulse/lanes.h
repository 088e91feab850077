// The layout in which the pulse kernels hold a waveform, and what they are given.
//
// A running sum is serial in time, so a vector cannot work on consecutive samples. Instead the waveform is cut into
// eight segments of equal length, and each segment gets one lane. Row r holds sample r of every segment. Each lane
// starts its sums from 0, and what the earlier segments add is a constant for that lane.
//
// There are eight lanes whatever a processor's vectors hold, and no kernel mixes lanes. So every instruction set does
// the same operations on the same values, and gives the same bits.

#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace daqio::scan {

constexpr int32_t kSegments = 8;
// The number of rows is a multiple of this, because samples are moved into lanes in blocks.
constexpr int32_t kRowBlock = 8;

// How many consecutive values share one maximum in Kernels::largestOfGroups.
constexpr int32_t kGroupValues = 16;

template <class T>
using PerLane = std::array<T, kSegments>;

// One row of running sums, which wrap around. A read that starts k values before kFirstSum gives each lane the sum of
// the segment k places earlier, or 0 where that would lie before the waveform.
struct alignas(64) SumRow {
  static constexpr int32_t kValues = 2 * kSegments;
  static constexpr int32_t kFirstSum = kSegments;
  uint32_t values[kValues] = {};
};

// One row of a filtered curve.
struct alignas(64) CurveRow {
  double values[kSegments];
};

// Consecutive rows of a filter, in which no tap passes from one segment into the next.
struct FilterStretch {
  int32_t firstRow, rows;
  // For each tap, an index into the values of the SumRows, counted from the first row's. It is for `firstRow`.
  int32_t taps[4];
  // For each tap, an index into FilterPass::before.
  int32_t before[4];
  // The filter's response to a constant 1 at the first row, and what each further row adds to that.
  PerLane<double> response, responseStep;
  // 0 for the lanes that hold samples here, and minus infinity for those that are past the waveform's end.
  PerLane<double> mask;
};

// One filter over one waveform.
//
// With U = riseWeight * (tap 0 - tap 1) - fallWeight * (tap 2 - tap 3) - fraction * response, a row's output is
// U + decay * (the sum of U over the earlier rows).
struct FilterPass {
  std::span<const FilterStretch> stretches;
  const uint32_t* sums;    // the values of the first SumRow
  const uint32_t* before;  // a SumRow's values: for each lane, the sum of the earlier segments
  uint32_t riseWeight, fallWeight;
  double fraction, decay;
  // The output is stored only for the stretches that have one of the rows from firstKept up to endKept.
  CurveRow* output;
  int32_t firstKept, endKept;

  bool keeps(const FilterStretch& stretch) const {
    return stretch.firstRow < endKept && stretch.firstRow + stretch.rows > firstKept;
  }
};

// For each lane, the sum of U and the largest output.
struct FilterTotals {
  PerLane<double> sum, largest;
};

// Sums over rows of a curve minus a constant: of the values, their squares, and their products with the row's number.
struct LaneMoments {
  PerLane<double> values, squares, products;
};

}  // namespace daqio::scan
