#pragma once

#include "fcio/dead_time.h"
#include "scan/row_filter.h"

namespace daqio::scan {

// The part of a scan that must see the chunks in order: dead time, events' positions, and the range of events.
class Sequencer {
 public:
  explicit Sequencer(const Plan& plan) : plan_(plan), filter_(plan, true) {}

  // Fills those fields, and keeps the rows that are in the range and pass the conditions on them.
  // A failure goes into the chunk.
  void finish(Chunk& chunk);

  uint64_t events() const { return events_; }
  bool isPastRange() const { return events_ >= plan_.endEvent; }

 private:
  const Plan& plan_;
  RowFilter filter_;
  fcio::DeadTimeBook deadTime_;
  uint64_t events_ = 0;
};

}  // namespace daqio::scan
