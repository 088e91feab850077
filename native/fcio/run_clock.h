// The one rule for run time and dead time over a set of events. Summaries, histograms and the viewer all use it.
//
// Each event adds the time since the previous event of the same trace, and the dead windows that ended in between.
// For a whole run the sums equal the last event's run_time and dead_time. Unlike those two fields they are also right
// for a part of a run, and the parts add up to the whole. Time that the input does not cover is left out: the time
// before a file that starts in mid-run, across a reset of the cards' clock, and across bytes that damage took.
#pragma once

#include "fcio/dead_time.h"

namespace daqio::fcio {

// What one event adds to the times of its stream, in nanoseconds.
struct Elapsed {
  double duration = 0;  // since the stream's previous event
  double watched = 0;   // the same, and for a run's first event the time since the trigger was enabled
  // The change in the mean run time and dead time of the traces that have had an event.
  double run = 0, dead = 0;
};

// Cards count their events from 0 or from 1.
inline bool mayStartRun(int32_t eventnumber) { return eventnumber <= 1; }

// The times of one stream from a Config to the next.
class RunClock {
 public:
  struct Times {
    int64_t run = 0, dead = 0;
  };

  struct Event {
    Timing timing;
    bool mayStartRun;
    bool isCounted = true;  // an event outside a range of events moves the clocks, and adds nothing
  };

  explicit RunClock(uint32_t traces = 0) : traceCount_(traces), deadTime_(traces) {}

  // Takes every event of the run. Throws DataError, with that path and offset, past DeadTime's limit.
  Elapsed add(const Event& event, const std::string& path, uint64_t offset);
  // Events were lost here, so the time until each trace's next event does not count.
  void interrupt();

  const Times& of(uint32_t trace) const { return traces_[traces_.size() == 1 ? 0 : trace].sum; }

 private:
  struct Clock {
    enum class State { Fresh, Running, Interrupted } state = State::Fresh;
    bool hasEvents = false;
    int64_t now = 0, dead = 0;
    Times sum;

    bool isResetBy(const Event& event) const;
    // Returns what it added to `sum`.
    Times advance(const Event& event, const DeadTimes& times);
  };

  void followReset(const Event& event);
  void advanceTraces(const Event& event, Elapsed& elapsed);

  uint32_t traceCount_;
  DeadTime deadTime_;
  Clock stream_;                  // moved by every event, whichever card it comes from
  std::vector<Clock> traces_{1};  // one serves all, until an event concerns only some traces
  // Over the traces that have had an event, once each has a clock of its own.
  double tracesWithEvents_ = 0, runOfAll_ = 0, deadOfAll_ = 0;
};

}  // namespace daqio::fcio
