#include "scan/sequencer.h"

#include "scan/row_inputs.h"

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
  std::vector<std::pair<decltype(FieldInfo::fillFromHistory), void*>> outputs;
  for (const Field field : plan_.fields) {
    if (const auto fill = infoOf(field).fillFromHistory) outputs.emplace_back(fill, chunk.column<void>(field));
  }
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
      const History history{events_, step.endRow - row, deadTime, chunk.column<uint16_t>(Field::TraceIdx)};
      for (const auto& [fill, column] : outputs) fill(history, column, row);
      row = step.endRow;
      if (events_++ < plan_.firstEvent) firstRow = row;
    }
  } catch (const DataError&) {
    chunk.failure = std::current_exception();
  }
  keepRows(chunk, firstRow, row);
  filter_.apply(chunk);
  if (!isPastRange()) return;
  // What lies after the range was not asked for, damaged or not.
  chunk.failure = nullptr;
  std::erase_if(chunk.damage, [&](const DataError& error) { return error.offset > lastOffset; });
}

}  // namespace daqio::scan
