#include "scan/sequencer.h"

namespace daqio::scan {
namespace {

void keepRows(Chunk& chunk, size_t firstRow, size_t endRow) {
  for (Chunk::Segment& segment : chunk.segments) {
    const size_t first = std::max(segment.firstRow, firstRow);
    segment.firstWaveformByte += (first - segment.firstRow) * (segment.config->rowBytes() - 4);
    segment.firstRow = first;
    segment.endRow = std::min(segment.endRow, endRow);
  }
  std::erase_if(chunk.segments, [](const Chunk::Segment& segment) { return segment.firstRow >= segment.endRow; });
}

}  // namespace

void Sequencer::finish(Chunk& chunk) {
  if (!plan_.needsSequence()) {
    events_ += chunk.events;
    return keepRows(chunk, 0, chunk.rows);
  }
  const bool tracksDeadTime = plan_.needs(Origin::DeadTime);
  size_t firstRow = 0, row = 0;
  uint64_t lastOffset = 0;
  auto config = chunk.configs.begin();
  try {
    for (const Chunk::Step& step : chunk.steps) {
      if (isPastRange()) break;
      lastOffset = step.offset;
      if (step.isConfig) {
        deadTime_.reset(step.stream, **config++);
        continue;
      }
      const fcio::DeadTime* deadTime =
          tracksDeadTime ? &deadTime_.update(step.stream, false, step.timing, chunk.start->name(), step.offset)
                         : nullptr;
      fill(chunk, row, step.endRow, deadTime);
      row = step.endRow;
      if (events_++ < plan_.firstEvent) firstRow = row;
    }
  } catch (const DataError&) {
    chunk.failure = std::current_exception();
  }
  keepRows(chunk, firstRow, row);
  if (!isPastRange()) return;
  // What lies after the range was not asked for, sound or not.
  chunk.failure = nullptr;
  std::erase_if(chunk.damage, [&](const DataError& error) { return error.offset > lastOffset; });
}

void Sequencer::fill(Chunk& chunk, size_t firstRow, size_t endRow, const fcio::DeadTime* deadTime) const {
  const uint16_t* traces = chunk.column<uint16_t>(Field::TraceIdx);
  for (const Field field : plan_.fields) {
    const auto set = [&](auto valueOf) {
      auto* out = chunk.column<decltype(valueOf({}))>(field);
      for (size_t row = firstRow; row < endRow; row++) out[row] = valueOf(deadTime->of(traces[row]));
    };
    using Times = const fcio::DeadTimes&;
    // clang-format off
    switch (field) {
      case Field::DeadIntervalNsec: set([](Times t) { return t.interval; }); break;
      case Field::DeadIntervalSec: set([](Times t) { return toSeconds(t.interval); }); break;
      case Field::DeadTimeNsec: set([](Times t) { return t.dead; }); break;
      case Field::DeadTimeSec: set([](Times t) { return toSeconds(t.dead); }); break;
      case Field::RunTimeNsec: set([](Times t) { return t.run; }); break;
      case Field::RunTimeSec: set([](Times t) { return toSeconds(t.run); }); break;
      case Field::LifeTimeNsec: set([](Times t) { return fcio::lifeTime(t); }); break;
      case Field::LifeTimeSec: set([](Times t) { return toSeconds(fcio::lifeTime(t)); }); break;
      case Field::EventIndex:
        std::fill_n(chunk.column<double>(field) + firstRow, endRow - firstRow, static_cast<double>(events_));
        break;
      default: break;
    }
    // clang-format on
  }
}

}  // namespace daqio::scan
