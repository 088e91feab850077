#include "scan/pulse/curve.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <initializer_list>

namespace daqio::scan {
namespace {

// Calls visit(row, count) for the stretches of rows that lie between the rows `cuts`.
template <class Visit>
void forEachStretch(int32_t rowCount, std::initializer_list<int32_t> cuts, Visit visit) {
  for (int32_t row = 0, end; row < rowCount; row = end) {
    end = rowCount;
    for (const int32_t cut : cuts) end = cut > row && cut < end ? cut : end;
    visit(row, end - row);
  }
}

}  // namespace

void RunningSums::compute(const Kernels& kernels, const uint8_t* samples, int32_t count, double level) {
  constexpr int32_t kBlockSamples = kSegments * kRowBlock;
  const int32_t rowCount = (count + kBlockSamples - 1) / kBlockSamples * kRowBlock;
  count_ = count;
  rows_.resize(rowCount);
  // The segments that reach past the last sample are read from a copy, which is long enough.
  const int32_t wholeSegments = count / rowCount, copyStart = wholeSegments * rowCount;
  paddedEnd_.resize(2 * rowCount);
  std::memcpy(paddedEnd_.data(), samples + 2 * copyStart, 2 * (count - copyStart));
  PerLane<const uint8_t*> segments;
  for (int32_t lane = 0; lane < kSegments; lane++) {
    segments[lane] = lane < wholeSegments ? samples + 2 * lane * rowCount : paddedEnd_.data();
  }
  const auto pedestal = static_cast<uint32_t>(std::clamp(level + 0.5, 0.0, 65535.0));
  fraction_ = level - pedestal;
  kernels.runningSums(segments, pedestal, rows_.data(), rowCount);
  for (int32_t at = SumRow::kFirstSum + 1; at < SumRow::kValues; at++) {
    before_.values[at] = before_.values[at - 1] + rows_.back().values[at - 1];
  }
}

// Points a tap at the sums that lie `delay` samples before those of `row`.
void Curve::aim(FilterPass& pass, int32_t tap, const RunningSums& sums, int32_t delay, int32_t row) const {
  const int32_t segmentsBack = laneOf(delay - row + rowCount_ - 1), firstLane = std::min(segmentsBack, kSegments);
  pass.taps[tap] = sums.rows_[row - delay + segmentsBack * rowCount_].values + SumRow::kFirstSum - firstLane;
  pass.before[tap] = sums.before_.values + SumRow::kFirstSum - firstLane;
  if (!pass.hasLevel) return;
  // The running sum of a constant is that constant times the number of samples so far.
  const double step = (tap == 0 || tap == 3 ? sums.fraction_ : -sums.fraction_) * (tap < 2 ? pass.riseWeight : pass.fallWeight);
  for (int32_t lane = firstLane; lane < kSegments; lane++) {
    pass.level[lane] += step * (lane * rowCount_ + row - delay + 1);
    pass.levelStep[lane] += step;
  }
}

void Curve::compute(const Kernels& kernels, const RunningSums& sums, const Filter& filter, double decay) {
  count_ = sums.count_;
  rowCount_ = static_cast<int32_t>(sums.rows_.size());
  rowsReciprocal_ = UINT32_MAX / static_cast<uint32_t>(rowCount_) + 1;
  rows_.resize(rowCount_);
  FilterPass pass;
  pass.riseWeight = filter.riseWeight;
  pass.fallWeight = filter.fallWeight;
  pass.hasLevel = sums.fraction_ != 0;
  pass.decay = decay;
  pass.sum = {};
  largest_.fill(-INFINITY);
  const int32_t delays[] = {0, filter.riseEnd, filter.fallStart, filter.fallEnd};
  forEachStretch(rowCount_, {rowOf(delays[1]), rowOf(delays[2]), rowOf(delays[3]), rowOf(count_)}, [&](int32_t row, int32_t rows) {
    pass.level = pass.levelStep = {};
    for (int32_t tap = 0; tap < 4; tap++) aim(pass, tap, sums, delays[tap], row);
    kernels.filter(pass, &rows_[row], rows);
    for (int32_t lane = 0; lane < kSegments && lane * rowCount_ + row < count_; lane++) {
      largest_[lane] = std::max(largest_[lane], pass.largest[lane]);
    }
  });
  double sumBefore = 0;
  highestLane_ = 0;
  for (int32_t lane = 0; lane < kSegments; lane++) {
    base_[lane] = decay * sumBefore;
    sumBefore += pass.sum[lane];
    if (largest_[lane] + base_[lane] > largest()) highestLane_ = lane;
  }
}

int32_t Curve::indexOfLargest() const {
  int32_t row = 0;
  while (row < rowCount_ - 1 && rows_[row].values[highestLane_] != largest_[highestLane_]) row++;
  return highestLane_ * rowCount_ + row;
}

Curve::Fit Curve::fitFrom(const Kernels& kernels, int32_t first) const {
  // Taking one of the values off all of them keeps the squares small, so that little cancels in the variance.
  const double typical = (*this)((first + count_) / 2), middle = (first + count_ - 1) / 2.0, length = count_ - first;
  PerLane<double> subtracted;
  for (int32_t lane = 0; lane < kSegments; lane++) subtracted[lane] = typical - base_[lane];
  double sum = 0, squares = 0, products = 0;
  forEachStretch(rowCount_, {rowOf(first), rowOf(count_)}, [&](int32_t row, int32_t rows) {
    const LaneMoments moments = kernels.moments(&rows_[row], rows, subtracted);
    for (int32_t lane = 0; lane < kSegments; lane++) {
      const int32_t index = lane * rowCount_ + row;
      if (index < first || index >= count_) continue;
      sum += moments.values[lane];
      squares += moments.squares[lane];
      products += moments.products[lane] + (index - middle) * moments.values[lane];
    }
  });
  return {fittedSlope(products, length), std::sqrt(std::max(squares - sum * sum / length, 0.0) / (length - 1))};
}

}  // namespace daqio::scan
