#pragma once

#include "scan/chunk.h"
#include "scan/plan.h"

namespace daqio::scan {

// Removes the rows that fail a condition of `where` from a chunk. Its events all keep their steps.
class RowFilter {
 public:
  // A filter takes the conditions on sequential fields or the others, since those values are known at different times.
  RowFilter(const Plan& plan, bool isSequential);

  void apply(Chunk& chunk);

 private:
  void select(const Chunk& chunk);
  void moveSegments(Chunk& chunk) const;

  std::vector<Condition> conditions_;
  std::vector<Field> filled_;  // the columns that have their values by then
  bool hasWaveform_;
  std::vector<uint32_t> kept_;  // the rows that pass, ascending
};

}  // namespace daqio::scan
