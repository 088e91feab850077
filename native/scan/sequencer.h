#pragma once

#include "fcio/dead_time.h"
#include "scan/chunk.h"
#include "scan/plan.h"

namespace daqio::scan {

// The part of a scan that must see the chunks in order: dead time, events' positions, and the range of events.
class Sequencer {
 public:
  explicit Sequencer(const Plan& plan) : plan_(plan) {}

  // Fills those fields, and cuts the segments to the range. A failure goes into the chunk.
  void finish(Chunk& chunk);

  uint64_t events() const { return events_; }
  bool isPastRange() const { return events_ >= plan_.endEvent; }

 private:
  void fill(Chunk& chunk, size_t firstRow, size_t endRow, const fcio::DeadTime* deadTime) const;

  const Plan& plan_;
  fcio::DeadTimeBook deadTime_;
  uint64_t events_ = 0;
};

}  // namespace daqio::scan
