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

namespace daqio::scan {

constexpr int32_t kSegments = 8;
// The number of rows is a multiple of this, because samples are moved into lanes in blocks.
constexpr int32_t kRowBlock = 8;

template <class T>
using PerLane = std::array<T, kSegments>;

// One row of running sums, which wrap around. A read that starts k values before kFirstSum gives each lane the sum of the
// segment k places earlier, or 0 where that would lie before the waveform.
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
//
// With U = riseWeight * (tap 0 - tap 1) - fallWeight * (tap 2 - tap 3) minus `level`, a row's output is
// U + decay * (the sum of U over the earlier rows).
struct FilterPass {
  const uint32_t* taps[4];  // in the first row; the next row's are SumRow::kValues further on
  const uint32_t* before[4];  // what the earlier segments add to each tap
  uint32_t riseWeight, fallWeight;
  bool hasLevel;
  PerLane<double> level, levelStep;  // at the first row, and what each row adds
  double decay;

  PerLane<double> sum;      // of U; carried from one pass to the next
  PerLane<double> largest;  // set to the largest output of this pass
};

// Sums over rows of a curve minus a constant: of the values, their squares, and their products with the row's number.
struct LaneMoments {
  PerLane<double> values, squares, products;
};

}  // namespace daqio::scan
