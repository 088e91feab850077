#include "fcio/run_clock.h"

#include <algorithm>

namespace daqio::fcio {
namespace {

// Events of different cards can be a little out of order. A longer step back is a reset of the clock. A shorter step
// is enough where the event numbers start again too.
constexpr int64_t kLongestDisorderNsec = 10'000'000'000, kLongestDisorderAtStartNsec = 1'000'000'000;

}  // namespace

bool RunClock::Clock::isResetBy(const Event& event) const {
  const int64_t stepBack = wrappingSubtract(now, event.timing.now);
  return hasEvents && stepBack >= (event.mayStartRun ? kLongestDisorderAtStartNsec : kLongestDisorderNsec);
}

RunClock::Times RunClock::Clock::advance(const Event& event, const DeadTimes& times) {
  const int64_t step = wrappingSubtract(event.timing.now, now);
  const bool goesOn = state == State::Running;
  // If a file starts in the middle of a run, it lacks the events since the trigger was enabled, so that moment cannot
  // be its start. The same holds if the moment is unknown, in which case run_time counts from before the clock's zero.
  const bool startsRun = state == State::Fresh && event.mayStartRun && times.run >= 0 && times.run <= event.timing.now;
  Times added;
  if (event.isCounted && goesOn) added = {std::max<int64_t>(step, 0), wrappingSubtract(times.dead, dead)};
  if (event.isCounted && startsRun) added = {times.run, times.dead};
  sum = {wrappingAdd(sum.run, added.run), wrappingAdd(sum.dead, added.dead)};
  if (!goesOn || step > 0) now = event.timing.now;
  dead = times.dead;
  state = State::Running;
  hasEvents = true;
  return added;
}

Elapsed RunClock::add(const Event& event, const std::string& path, uint64_t offset) {
  const Timing& timing = event.timing;
  const Clock& own = traces_[traces_.size() == 1 || timing.traceCount == 0 ? 0 : timing.firstTrace];
  if ((timing.traceCount == 0 ? stream_ : own).isResetBy(event)) [[unlikely]]
    followReset(event);
  if (!deadTime_.update(timing)) DeadTime::refuse(path, offset);

  Elapsed elapsed;
  const bool goesOn = stream_.state == Clock::State::Running;
  const DeadTimes times = timing.traceCount == 0 ? DeadTimes{} : deadTime_.of(timing.firstTrace);
  elapsed.watched = static_cast<double>(stream_.advance(event, times).run);
  elapsed.duration = goesOn ? elapsed.watched : 0;
  if (timing.traceCount > 0) advanceTraces(event, elapsed);
  return elapsed;
}

// The dead windows after a reset lie before the latest known one, and would be taken for repeats of old ones.
void RunClock::followReset(const Event& event) {
  const Timing& timing = event.timing;
  const bool hasOneClock = traces_.size() == 1;
  const uint32_t first = hasOneClock ? 0 : timing.firstTrace, end = hasOneClock ? 1 : first + timing.traceCount;
  deadTime_.restart(first, end);
  for (uint32_t trace = first; trace < end; trace++) traces_[trace].state = Clock::State::Fresh;
  if (stream_.isResetBy(event)) stream_.state = Clock::State::Fresh;
}

void RunClock::advanceTraces(const Event& event, Elapsed& elapsed) {
  if (deadTime_.isUniform()) {
    const Times added = traces_[0].advance(event, deadTime_.of(0));
    elapsed.run = static_cast<double>(added.run);
    elapsed.dead = static_cast<double>(added.dead);
    return;
  }
  if (traces_.size() == 1) {
    const Clock shared = traces_[0];
    traces_.resize(traceCount_, shared);
    tracesWithEvents_ = shared.hasEvents ? traceCount_ : 0;
    runOfAll_ = tracesWithEvents_ * static_cast<double>(shared.sum.run);
    deadOfAll_ = tracesWithEvents_ * static_cast<double>(shared.sum.dead);
  }
  const auto mean = [this](double sum) { return sum / std::max(tracesWithEvents_, 1.0); };
  const double runBefore = mean(runOfAll_), deadBefore = mean(deadOfAll_);
  const uint32_t first = event.timing.firstTrace;
  for (uint32_t trace = first; trace < first + event.timing.traceCount; trace++) {
    tracesWithEvents_ += traces_[trace].hasEvents ? 0 : 1;
    const Times added = traces_[trace].advance(event, deadTime_.of(trace));
    runOfAll_ += static_cast<double>(added.run);
    deadOfAll_ += static_cast<double>(added.dead);
  }
  elapsed.run = mean(runOfAll_) - runBefore;
  elapsed.dead = mean(deadOfAll_) - deadBefore;
}

void RunClock::interrupt() {
  stream_.state = Clock::State::Interrupted;
  for (Clock& clock : traces_) clock.state = Clock::State::Interrupted;
}

}  // namespace daqio::fcio
