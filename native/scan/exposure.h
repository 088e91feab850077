#pragma once

#include "fcio/dead_time.h"
#include "scan/chunk.h"

namespace daqio::scan {

// How long each trace of one run was watched for the events that are counted.
//
// Each counted event adds the time since the trace's event before. For a whole run the sums are the last event's
// run_time and dead_time. Unlike those they also hold for a part of a run, and the parts add up to the whole.
class Exposure {
 public:
  struct Times {
    int64_t run = 0, dead = 0;
  };

  explicit Exposure(uint32_t traces) : traceCount_(traces) {}

  // Takes every event of the run, with the dead time after it.
  void add(const Chunk::Step& event, const fcio::DeadTime& deadTime, bool isCounted);
  // Events were lost here, so the time until each trace's next one does not count.
  void interrupt();

  const Times& of(uint32_t trace) const { return clocks_[clocks_.size() == 1 ? 0 : trace].sum; }

 private:
  struct Clock {
    enum class State { Fresh, Running, Interrupted } state = State::Fresh;
    int64_t now = 0, dead = 0;
    Times sum;

    void advance(const Chunk::Step& event, const fcio::DeadTimes& times, bool isCounted);
  };

  uint32_t traceCount_;
  std::vector<Clock> clocks_{1};  // one serves all, until an event concerns only some traces
};

}  // namespace daqio::scan
