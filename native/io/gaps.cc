#include "io/gaps.h"

#include <algorithm>

namespace daqio::io {

void Gaps::add(Gap gap) {
  const std::lock_guard lock(mutex_);
  gaps_.push_back(std::move(gap));
}

std::vector<Gaps::Gap>::const_iterator Gaps::firstPast(uint64_t offset) const {
  return std::partition_point(gaps_.begin(), gaps_.end(), [&](const Gap& gap) { return gap.end <= offset; });
}

std::optional<uint64_t> Gaps::endOfOverlap(uint64_t begin, uint64_t end) const {
  const std::lock_guard lock(mutex_);
  const auto gap = firstPast(begin);
  if (gap == gaps_.end() || gap->begin >= end) return {};
  return gap->end;
}

std::optional<DataError> Gaps::explain(const std::string& path, uint64_t begin, uint64_t end) const {
  const std::lock_guard lock(mutex_);
  const auto gap = firstPast(begin);
  if (gap == gaps_.end() || gap->begin >= end) return {};
  const uint64_t from = std::min(begin, gap->doubtedFrom);
  std::string extent = std::to_string(end - begin) + " bytes skipped";
  if (from < begin) extent += ", and the " + std::to_string(begin - from) + " bytes before them may be wrong";
  return DataError(Fault::Corrupt, path, from, gap->cause + "; " + extent, end - from);
}

}  // namespace daqio::io
