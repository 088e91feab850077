#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "io/error.h"

namespace daqio::io {

// The ranges in which a source gave filler in place of damaged compressed data (see Source::fillGaps). A parser that
// recovers must drop every record that overlaps one. A range is listed before any of its filler can be read, and any
// thread may ask.
class Gaps {
 public:
  // No record of any format starts with these bytes.
  static constexpr uint8_t kFiller = 0xEE;

  struct Gap {
    uint64_t begin, end;
    // A failed checksum casts doubt on bytes that were delivered before it. Otherwise this is `begin`.
    uint64_t doubtedFrom;
    std::string cause;
  };

  // Gaps are added in the order of their offsets.
  void add(Gap gap);
  // Where the first gap ends that overlaps a range, if one does.
  std::optional<uint64_t> endOfOverlap(uint64_t begin, uint64_t end) const;
  // The error for a range that a parser has skipped, if a gap is the reason.
  std::optional<DataError> explain(const std::string& path, uint64_t begin, uint64_t end) const;

 private:
  std::vector<Gap>::const_iterator firstPast(uint64_t offset) const;

  mutable std::mutex mutex_;
  std::vector<Gap> gaps_;
};

}  // namespace daqio::io
