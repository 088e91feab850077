#include "scan/histogram.h"

#include <stdexcept>
#include <utility>

namespace daqio::scan {
namespace {

constexpr size_t kMostCells = 1 << 24;

// A 64-bit integer is rounded down, so that it stays on its side of every edge.
template <class T>
double toDouble(T value) {
  const auto nearest = static_cast<double>(value);
  if constexpr (std::is_same_v<T, int64_t>) {
    if (nearest >= 0x1p63 || static_cast<int64_t>(nearest) > value) return std::nextafter(nearest, -INFINITY);
  }
  return nearest;
}

}  // namespace

Histogram::Histogram(const Plan& plan, Binning binning) : plan_(plan), binning_(std::move(binning)) {
  if (plan.fields.at(0) == Field::Waveform) throw std::logic_error("a waveform is not one value");
}

void Histogram::add(const Chunk& chunk, uint64_t events) {
  withType(infoOf(plan_.fields[0]).type, [&]<class T>(T) { addValues<T>(chunk); });
  addTimes(chunk, events);
}

template <class T>
void Histogram::cover(const Chunk& chunk, AutoBinning& binning) {
  const T* values = chunk.column<T>(plan_.fields[0]);
  double min = INFINITY, max = -INFINITY;
  for (const Chunk::Segment& segment : chunk.segments) {
    for (size_t row = segment.firstRow; row < segment.endRow; row++) {
      const double value = toDouble(values[row]);
      if ((value >= min && value <= max) || !std::isfinite(value)) [[likely]]
        continue;
      min = std::min(min, value);
      max = std::max(max, value);
    }
  }
  const AutoBinning wider = binning.covering(min, max);
  if (wider.exponent() != binning.exponent()) {
    for (auto& entry : channels_) wider.adopt(entry.second.counts, binning);
  }
  binning = wider;
}

template <class T>
void Histogram::addValues(const Chunk& chunk) {
  if (auto* automatic = std::get_if<AutoBinning>(&binning_)) cover<T>(chunk, *automatic);
  const T* values = chunk.column<T>(plan_.fields[0]);
  const uint16_t* traces = chunk.column<uint16_t>(Field::TraceIdx);
  const auto fill = [&](const auto& binning) {
    for (const Chunk::Segment& segment : chunk.segments) {
      if (countsByTrace_.size() > 256) countsByTrace_.clear();
      std::vector<Counts*>& byTrace = countsByTrace_[segment.config];
      byTrace.resize(segment.config->traces());
      for (size_t row = segment.firstRow, end = segment.endRow; row < end; row++) {
        Counts*& counts = byTrace[traces[row]];
        if (!counts) [[unlikely]]
          counts = &startCounts(*segment.config, traces[row], binning.cells());
        binning.add(*counts, toDouble(values[row]));
      }
    }
  };
  std::visit(fill, binning_);
}

Histogram::Channel& Histogram::channelOf(const fcio::Config& config, uint32_t trace) {
  return channels_[{config.streamid, trace, config.tracemap[trace]}];
}

Counts& Histogram::startCounts(const fcio::Config& config, uint32_t trace, size_t cells) {
  Counts& counts = channelOf(config, trace).counts;
  if (counts.cells.empty() && (cellsInUse_ += cells) > kMostCells) {
    throw std::out_of_range("all channels together may have 16,777,216 bins; ask for fewer bins or channels");
  }
  counts.cells.resize(cells);
  return counts;
}

void Histogram::addTimes(const Chunk& chunk, uint64_t events) {
  auto config = chunk.configs.begin();
  auto damage = chunk.damage.begin();
  const auto passDamage = [&](uint64_t offset) {
    for (; damage != chunk.damage.end() && damage->offset < offset; ++damage) {
      for (Run& run : runs_) run.clock.interrupt();
    }
  };
  for (const Chunk::Step& step : chunk.steps) {
    if (!step.isConfig && events_ == events) break;
    passDamage(step.offset);
    if (step.stream >= runs_.size()) runs_.resize(step.stream + 1u);
    Run& run = runs_[step.stream];
    if (step.isConfig) {
      book(run);
      run = {*config, fcio::RunClock((*config)->traces())};
      ++config;
      continue;
    }
    const bool isCounted = events_++ >= plan_.firstEvent;
    run.clock.add({step.timing, step.mayStartRun, isCounted}, chunk.start->name(), step.offset);
    run.hasCounted |= isCounted;
  }
  passDamage(std::numeric_limits<uint64_t>::max());
}

void Histogram::book(Run& run) {
  if (!run.hasCounted) return;
  run.booked.resize(run.config->traces());
  for (uint32_t trace = 0; trace < run.booked.size(); trace++) {
    if (plan_.selectsChannels && !plan_.channels[trace]) continue;
    fcio::RunClock::Times& total = channelOf(*run.config, trace).times;
    const fcio::RunClock::Times &times = run.clock.of(trace), before = std::exchange(run.booked[trace], times);
    total.run = fcio::wrappingAdd(total.run, fcio::wrappingSubtract(times.run, before.run));
    total.dead = fcio::wrappingAdd(total.dead, fcio::wrappingSubtract(times.dead, before.dead));
  }
}

const std::map<Histogram::Key, Histogram::Channel>& Histogram::channels() {
  for (Run& run : runs_) book(run);
  return channels_;
}

void Histogram::endInput() {
  for (Run& run : runs_) book(run);
  runs_.clear();
  countsByTrace_.clear();
  events_ = 0;
}

}  // namespace daqio::scan
