#pragma once

#include <string>
#include <vector>

#include "fcio/record.h"

namespace daqio::fcio {

// What an event shows for one trace, in nanoseconds.
struct DeadTimes {
  int64_t interval = 0, dead = 0, run = 0;
};

// Overflow wraps, rather than being undefined, for made-up times.
inline int64_t wrappingAdd(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) + static_cast<uint64_t>(b));
}

inline int64_t wrappingSubtract(int64_t a, int64_t b) {
  return static_cast<int64_t>(static_cast<uint64_t>(a) - static_cast<uint64_t>(b));
}

inline int64_t lifeTime(const DeadTimes& times) { return wrappingSubtract(times.run, times.dead); }

// The dead time of every trace since the latest Config.
class DeadTime {
 public:
  // All traces together may have this many windows that lie in the future.
  static constexpr size_t kMaxQueuedWindows = 1 << 20;

  explicit DeadTime(uint32_t traces = 0) : traceCount_(traces) {}

  // False, with nothing changed, past kMaxQueuedWindows.
  bool update(const Timing& event) {
    Trace& all = traces_[0];
    const bool changesLittle = isUniform() && event.traceCount == traceCount_ && all.enabledAt != kNotEnabled &&
                               queued_ == 0 && (event.deadStart <= 0 || event.deadStop <= all.lastStop);
    if (!changesLittle) return updateFully(event);
    all.interval = 0;
    now_ = event.now;
    return true;
  }

  // Forgets the past of the traces from `first` up to `end`, or of all traces while they share one state.
  void restart(uint32_t first, uint32_t end);
  // Throws the DataError for an update that returned false.
  [[noreturn]] static void refuse(const std::string& path, uint64_t offset);

  // Until an event concerns only some traces, one state serves them all.
  bool isUniform() const { return traces_.size() == 1; }
  // As of the latest event, whether or not the trace was in its scope.
  DeadTimes of(uint32_t trace) const {
    const Trace& state = traces_[isUniform() ? 0 : trace];
    return {state.interval, state.dead, now_ - state.enabledAt};
  }
  size_t memoryBytes() const { return traces_.size() * sizeof(Trace) + queued_ * sizeof(Window); }

 private:
  static constexpr int64_t kNotEnabled = -1;

  struct Window {
    int64_t start, stop;
  };

  struct Trace {
    int64_t interval = 0, dead = 0;
    int64_t enabledAt = kNotEnabled, lastStop = 0;
    std::vector<Window> queue;
    size_t oldest = 0;  // the windows before it have been counted
  };

  bool updateFully(const Timing& event);
  void step(Trace& trace, const Timing& event);

  uint32_t traceCount_;
  int64_t now_ = 0;
  std::vector<Trace> traces_{1};
  size_t queued_ = 0;
};

// The dead time of each stream. A stream's events and its RecEvents are tracked separately.
class DeadTimeBook {
 public:
  // For a Config.
  void reset(size_t stream, const Config& config);
  // Throws DataError past DeadTime's limit.
  const DeadTime& update(size_t stream, bool isRecEvent, const Timing& timing, const std::string& path,
                         uint64_t offset) {
    DeadTime& state = states_[2 * stream + isRecEvent];
    if (!state.update(timing)) [[unlikely]]
      DeadTime::refuse(path, offset);
    return state;
  }
  size_t memoryBytes() const;

 private:
  std::vector<DeadTime> states_;
};

}  // namespace daqio::fcio
