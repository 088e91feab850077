#include "scan/exposure.h"

namespace daqio::scan {
namespace {

// Events of different cards can be a little out of order. A longer step back is a clock that was set anew.
constexpr int64_t kLongestDisorderNsec = 10'000'000'000;

}  // namespace

void Exposure::Clock::advance(const Chunk::Step& event, const fcio::DeadTimes& times, bool isCounted) {
  const int64_t step = event.timing.now - now;
  const bool goesOn = state == State::Running && step > -kLongestDisorderNsec;
  // A file that starts in mid-run lacks the events since the trigger was enabled. Where that moment is not known,
  // run_time counts from before the clock's zero.
  const bool startsRun = state == State::Fresh && event.mayStartRun && times.run >= 0 && times.run <= event.timing.now;
  if (isCounted && (goesOn || startsRun)) {
    sum.run = fcio::wrappingAdd(sum.run, goesOn ? std::max<int64_t>(step, 0) : times.run);
    sum.dead = fcio::wrappingAdd(sum.dead, fcio::wrappingSubtract(times.dead, dead));
  }
  if (!goesOn || step > 0) now = event.timing.now;
  dead = times.dead;
  state = State::Running;
}

void Exposure::add(const Chunk::Step& event, const fcio::DeadTime& deadTime, bool isCounted) {
  if (event.timing.traceCount == 0) return;
  if (deadTime.isUniform()) return clocks_[0].advance(event, deadTime.of(0), isCounted);
  clocks_.resize(traceCount_, Clock(clocks_[0]));
  const uint32_t first = event.timing.firstTrace;
  for (uint32_t trace = first; trace < first + event.timing.traceCount; trace++) {
    clocks_[trace].advance(event, deadTime.of(trace), isCounted);
  }
}

void Exposure::interrupt() {
  for (Clock& clock : clocks_) clock.state = Clock::State::Interrupted;
}

}  // namespace daqio::scan
