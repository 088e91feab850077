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

int32_t rowsFor(int32_t samples) {
  constexpr int32_t kBlockSamples = kSegments * kRowBlock;
  return (samples + kBlockSamples - 1) / kBlockSamples * kRowBlock;
}

}  // namespace

void RunningSums::compute(const Kernels& kernels, const uint8_t* samples, int32_t count, double level) {
  const int32_t rowCount = rowsFor(count);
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

// Points a tap at the sums that lie `delay` samples before those of the stretch's first row.
void Curve::aim(FilterStretch& stretch, int32_t tap, int32_t delay) const {
  const int32_t row = stretch.firstRow;
  const int32_t segmentsBack = (delay - row + rowCount_ - 1) / rowCount_, firstLane = std::min(segmentsBack, kSegments);
  stretch.before[tap] = SumRow::kFirstSum - firstLane;
  stretch.taps[tap] = (row - delay + segmentsBack * rowCount_) * SumRow::kValues + stretch.before[tap];
  // The running sum of a constant 1 is the number of samples so far.
  const double step = (tap == 0 || tap == 3 ? 1.0 : -1.0) * (tap < 2 ? filter_.riseWeight : filter_.fallWeight);
  for (int32_t lane = firstLane; lane < kSegments; lane++) {
    stretch.response[lane] += step * (lane * rowCount_ + row - delay + 1);
    stretch.responseStep[lane] += step;
  }
}

void Curve::configure(const Filter& filter, int32_t count) {
  filter_ = filter;
  count_ = count;
  rowCount_ = rowsFor(count);
  rowsReciprocal_ = UINT32_MAX / static_cast<uint32_t>(rowCount_) + 1;
  rows_.resize(rowCount_);
  stretches_.clear();
  const int32_t delays[] = {0, filter.riseEnd, filter.fallStart, filter.fallEnd};
  const auto cuts = {delays[1] % rowCount_, delays[2] % rowCount_, delays[3] % rowCount_, count % rowCount_};
  forEachStretch(rowCount_, cuts, [&](int32_t row, int32_t rows) {
    FilterStretch& stretch = stretches_.emplace_back(FilterStretch{row, rows});
    for (int32_t tap = 0; tap < 4; tap++) aim(stretch, tap, delays[tap]);
    for (int32_t lane = 0; lane < kSegments; lane++)
      stretch.mask[lane] = lane * rowCount_ + row < count ? 0 : -INFINITY;
  });
}

void Curve::compute(const Kernels& kernels, const RunningSums& sums, double decay, Range kept) {
  const bool isInOneLane = kept.first == kept.end || laneOf(kept.first) == laneOf(kept.end - 1);
  const int32_t firstKept = isInOneLane && kept.first < kept.end ? rowOf(kept.first) : 0;
  kernels.filter(
      {stretches_, sums.rows_[0].values, sums.before_.values, filter_.riseWeight, filter_.fallWeight, sums.fraction_,
       decay, rows_.data(), firstKept, isInOneLane ? firstKept + kept.end - kept.first : rowCount_},
      totals_);
  double sumBefore = 0, highest = -INFINITY;
  int32_t highestLane = 0;
  for (int32_t lane = 0; lane < kSegments; lane++) {
    base_[lane] = decay * sumBefore;
    sumBefore += totals_.sum[lane];
    const double largest = totals_.largest[lane] + base_[lane];
    highestLane = largest > highest ? lane : highestLane;
    highest = std::max(highest, largest);
  }
  highestLane_ = highestLane;
}

int32_t Curve::indexOfLargest() const {
  int32_t row = 0;
  while (row < rowCount_ - 1 && rows_[row].values[highestLane_] != totals_.largest[highestLane_]) row++;
  return highestLane_ * rowCount_ + row;
}

// Walks from `from` in the direction kStep, for as long as the values stay strictly on the side of `level` that the
// first is on. Most of a search is such a walk, in which no crossing can lie.
template <int32_t kStep>
int32_t Curve::lastOnSameSide(double level, int32_t from) const {
  const bool isBelow = (*this)(from) < level;
  if (!isBelow && !((*this)(from) > level)) return from;
  for (int32_t lane = laneOf(from), row = rowOf(from);; lane += kStep, row = kStep > 0 ? 0 : rowCount_ - 1) {
    const int32_t start = lane * rowCount_, end = kStep > 0 ? std::min(rowCount_, count_ - start) : -1;
    const double base = base_[lane];
    if (!isBelow) {
      while (row != end && rows_[row].values[lane] + base > level) row += kStep;
    } else if (totals_.largest[lane] + base < level) {
      row = end;
    } else {
      while (row != end && rows_[row].values[lane] + base < level) row += kStep;
    }
    if (row != end || start + row == (kStep > 0 ? count_ : -1)) return start + row - kStep;
  }
}

std::optional<int32_t> Curve::crossingBefore(double level, int32_t from) const {
  for (int32_t i = from; (i = lastOnSameSide<-1>(level, i)) >= 1; i--) {
    const double earlier = (*this)(i - 1), later = (*this)(i);
    if ((earlier < level && level <= later) || (earlier > level && level >= later)) return i;
  }
  return {};
}

std::optional<int32_t> Curve::crossingAfter(double level, int32_t from) const {
  for (int32_t i = from; (i = lastOnSameSide<1>(level, i)) + 1 < count_; i++) {
    const double earlier = (*this)(i), later = (*this)(i + 1);
    if ((earlier <= level && level < later) || (earlier >= level && level > later)) return i;
  }
  return {};
}

Curve::Fit Curve::fitFrom(const Kernels& kernels, int32_t first) const {
  // Taking one of the values off all of them keeps the squares small, so that little cancels in the variance.
  const double typical = (*this)((first + count_) / 2), middle = (first + count_ - 1) / 2.0, length = count_ - first;
  PerLane<double> subtracted;
  for (int32_t lane = 0; lane < kSegments; lane++) subtracted[lane] = typical - base_[lane];
  double sum = 0, squares = 0, products = 0;
  forEachStretch(rowCount_, {rowOf(first), rowOf(count_)}, [&](int32_t row, int32_t rows) {
    const LaneMoments moments = kernels.moments(&rows_[row], rows, subtracted, laneOf(first));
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
