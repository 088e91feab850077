#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace daqio::scan {

// One channel's counts. The binning's cellOf() says which cell holds which bin.
struct Counts {
  std::vector<uint64_t> cells;  // empty until the first value
  uint64_t underflow = 0, overflow = 0, nan = 0;
};

// Bins between given edges, evenly spaced but for rounding. Each holds its lower edge and not its upper.
class FixedBinning {
 public:
  // Throws std::out_of_range unless there are at least two edges, finite and rising.
  explicit FixedBinning(std::vector<double> edges);

  size_t bins() const { return edges_.size() - 1; }
  size_t cells() const { return bins(); }
  size_t cellOf(size_t bin) const { return bin; }

  void add(Counts& counts, double value) const {
    if (!(value >= edges_.front() && value < edges_.back())) [[unlikely]] {
      (std::isnan(value) ? counts.nan : value < edges_.front() ? counts.underflow : counts.overflow)++;
      return;
    }
    const double guess = (value - edges_.front()) * binsPerUnit_;
    size_t bin = guess < static_cast<double>(bins()) ? static_cast<size_t>(guess) : bins() - 1;
    // The edges decide, so that rounding never puts a value beside the bin that they show.
    while (value < edges_[bin]) bin--;
    while (value >= edges_[bin + 1]) bin++;
    counts.cells[bin]++;
  }

 private:
  std::vector<double> edges_;
  double binsPerUnit_;
};

// Bins that follow the data. Bin k starts at k × 2^exponent, and the exponent is the smallest at which all values fit
// into `mostBins`. That depends on the extremes alone, so any split of the data merges into the same result.
class AutoBinning {
 public:
  AutoBinning(uint32_t mostBins, int finestExponent);

  int exponent() const { return exponent_; }
  int64_t firstBin() const { return isEmpty() ? 0 : indexOf(min_); }
  size_t bins() const { return isEmpty() ? 0 : static_cast<size_t>(indexOf(max_) - indexOf(min_) + 1); }
  // The cells are a ring, so the range can grow either way with no move.
  size_t cells() const { return mask_ + 1; }
  size_t cellOf(size_t bin) const { return (static_cast<size_t>(firstBin()) + bin) & mask_; }

  // The binning that also holds the finite values from `min` to `max`.
  AutoBinning covering(double min, double max) const;
  // Moves counts that were made under `finer` into these bins.
  void adopt(Counts& counts, const AutoBinning& finer) const;

  void add(Counts& counts, double value) const {
    if (!std::isfinite(value)) [[unlikely]] {
      (std::isnan(value) ? counts.nan : value < 0 ? counts.underflow : counts.overflow)++;
      return;
    }
    counts.cells[static_cast<size_t>(indexOf(value)) & mask_]++;
  }

 private:
  bool isEmpty() const { return min_ > max_; }
  bool fits() const;
  // std::floor is a call on the x86-64 baseline.
  int64_t indexOf(double value) const {
    const double scaled = value * binsPerUnit_;
    const auto whole = static_cast<int64_t>(scaled);
    return whole - (scaled < static_cast<double>(whole));
  }

  uint32_t mostBins_;
  size_t mask_ = 0;
  int exponent_;
  double binsPerUnit_, min_ = INFINITY, max_ = -INFINITY;
};

}  // namespace daqio::scan
