#include "fcio/dead_time.h"

#include <algorithm>
#include <span>

#include "io/error.h"

namespace daqio::fcio {

bool DeadTime::updateFully(const Timing& event) {
  const bool splits = isUniform() && event.traceCount != traceCount_;
  const size_t copies = splits ? traceCount_ : 1;
  if (queued_ * copies + event.traceCount > kMaxQueuedWindows) return false;
  now_ = event.now;
  if (event.traceCount == 0) return true;
  if (splits) {
    traces_.resize(traceCount_, Trace(traces_[0]));
    queued_ *= copies;
  }
  const std::span<Trace> scope =
      isUniform() ? std::span(traces_) : std::span(traces_).subspan(event.firstTrace, event.traceCount);
  if (std::any_of(scope.begin(), scope.end(), [](const Trace& trace) { return trace.enabledAt == kNotEnabled; })) {
    const bool fromStop = event.deadStart == 0 && event.deadStop > 0;
    const bool fromNow = (event.deadStart == 0 && event.deadStop == 0) || event.deadStart > event.now;
    if (fromStop || fromNow) {
      for (Trace& trace : scope) trace.enabledAt = fromStop ? event.deadStop : event.now;
    }
  }
  for (Trace& trace : scope) step(trace, event);
  return true;
}

void DeadTime::step(Trace& trace, const Timing& event) {
  // Each event repeats the latest dead window until a new one comes.
  if (event.deadStart > 0 && event.deadStop > trace.lastStop) {
    trace.queue.push_back({event.deadStart, event.deadStop});
    trace.lastStop = event.deadStop;
    queued_++;
  }
  trace.interval = 0;
  for (; trace.oldest < trace.queue.size() && trace.queue[trace.oldest].stop < event.now + 4; trace.oldest++) {
    trace.interval = trace.queue[trace.oldest].stop - trace.queue[trace.oldest].start;
    trace.dead = wrappingAdd(trace.dead, trace.interval);
    queued_--;
  }
  if (trace.oldest > 0 && 2 * trace.oldest >= trace.queue.size()) {
    trace.queue.erase(trace.queue.begin(), trace.queue.begin() + static_cast<ptrdiff_t>(trace.oldest));
    trace.oldest = 0;
  }
}

void DeadTime::restart(uint32_t first, uint32_t end) {
  for (Trace& trace : isUniform() ? std::span(traces_) : std::span(traces_).subspan(first, end - first)) {
    queued_ -= trace.queue.size() - trace.oldest;
    trace = {};
  }
}

void DeadTimeBook::reset(size_t stream, const Config& config) {
  states_.resize(std::max(states_.size(), 2 * stream + 2));
  states_[2 * stream] = states_[2 * stream + 1] = DeadTime(config.traces());
}

size_t DeadTimeBook::memoryBytes() const {
  size_t bytes = 0;
  for (const DeadTime& state : states_) bytes += state.memoryBytes();
  return bytes;
}

void DeadTime::refuse(const std::string& path, uint64_t offset) {
  throw DataError(Fault::Limit, path, offset, "more than the limit of 1,048,576 dead windows lie in the future");
}

}  // namespace daqio::fcio
