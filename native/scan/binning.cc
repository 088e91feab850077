#include "scan/binning.h"

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace daqio::scan {

FixedBinning::FixedBinning(std::vector<double> edges) : edges_(std::move(edges)) {
  const bool isSound = edges_.size() >= 2 && std::isfinite(edges_.back() - edges_.front()) &&
                       std::adjacent_find(edges_.begin(), edges_.end(), std::not_fn(std::less())) == edges_.end();
  if (!isSound) throw std::out_of_range("the edges of bins must be finite and must rise");
  binsPerUnit_ = static_cast<double>(bins()) / (edges_.back() - edges_.front());
}

AutoBinning::AutoBinning(uint32_t mostBins, int finestExponent)
    : mostBins_(mostBins), exponent_(finestExponent), binsPerUnit_(std::ldexp(1.0, -finestExponent)) {
  // No bin holds values of both signs, so a single bin could not hold all values however wide it grew.
  if (mostBins < 2 || !std::isnormal(binsPerUnit_)) throw std::out_of_range("bins must be 2 or more");
  while (cells() < mostBins) mask_ = 2 * mask_ + 1;
}

bool AutoBinning::fits() const {
  const bool hasExactEdges = std::max(-min_, max_) * binsPerUnit_ < 0x1p52;
  return hasExactEdges && bins() <= mostBins_;
}

AutoBinning AutoBinning::covering(double min, double max) const {
  AutoBinning result = *this;
  result.min_ = std::min(min_, min);
  result.max_ = std::max(max_, max);
  for (; !result.fits(); result.exponent_++) result.binsPerUnit_ /= 2;
  return result;
}

void AutoBinning::adopt(Counts& counts, const AutoBinning& finer) const {
  if (counts.cells.empty() || exponent_ == finer.exponent_) return;
  const int shift = std::min(exponent_ - finer.exponent_, 63);
  const int64_t first = finer.firstBin(), end = first + static_cast<int64_t>(finer.bins());
  std::vector<uint64_t> moved(cells());
  for (int64_t bin = first; bin < end; bin++) {
    moved[static_cast<size_t>(bin >> shift) & mask_] += counts.cells[static_cast<size_t>(bin) & mask_];
  }
  counts.cells = std::move(moved);
}

}  // namespace daqio::scan
