#include "scan/row_filter.h"

#include <algorithm>

namespace daqio::scan {

RowFilter::RowFilter(const Plan& plan, bool isSequential) : hasWaveform_(plan.has(Field::Waveform)) {
  for (const Condition& condition : plan.conditions) {
    if (infoOf(condition.field).isSequential() == isSequential) conditions_.push_back(condition);
  }
  for (const Field field : plan.storedFields()) {
    if (field != Field::Waveform && (isSequential || !infoOf(field).isSequential())) filled_.push_back(field);
  }
}

void RowFilter::apply(Chunk& chunk) {
  if (conditions_.empty()) return;
  select(chunk);
  for (const Field field : filled_) {
    withType(infoOf(field).type, [&]<class T>(T) {
      T* values = chunk.column<T>(field);
      for (size_t row = 0; row < kept_.size(); row++) values[row] = values[kept_[row]];
    });
  }
  moveSegments(chunk);
  uint32_t row = 0;
  for (Chunk::Step& step : chunk.steps) {
    while (row < kept_.size() && kept_[row] < step.endRow) row++;
    step.endRow = row;
  }
  chunk.rows = kept_.size();
}

void RowFilter::select(const Chunk& chunk) {
  kept_.clear();
  for (const Chunk::Segment& segment : chunk.segments) {
    for (size_t row = segment.firstRow; row < segment.endRow; row++) kept_.push_back(static_cast<uint32_t>(row));
  }
  for (const Condition& condition : conditions_) {
    withType(infoOf(condition.field).type, [&]<class T>(T) {
      const T* values = chunk.column<T>(condition.field);
      size_t count = 0;
      // There is no branch here, since a processor cannot predict which rows pass.
      for (const uint32_t row : kept_) {
        kept_[count] = row;
        count += condition.admits(values[row]);
      }
      kept_.resize(count);
    });
  }
}

void RowFilter::moveSegments(Chunk& chunk) const {
  uint8_t* waveforms = chunk.column<uint8_t>(Field::Waveform);
  size_t row = 0;
  chunk.waveformBytes = 0;
  for (Chunk::Segment& segment : chunk.segments) {
    const size_t bytes = 2 * static_cast<size_t>(segment.config->eventsamples);
    const size_t firstRow = row, firstByte = chunk.waveformBytes;
    for (; row < kept_.size() && kept_[row] < segment.endRow; row++) {
      if (!hasWaveform_) continue;
      const uint8_t* from = waveforms + segment.firstWaveformByte + (kept_[row] - segment.firstRow) * bytes;
      std::memmove(waveforms + chunk.waveformBytes, from, bytes);
      chunk.waveformBytes += bytes;
    }
    segment.firstRow = firstRow;
    segment.endRow = row;
    segment.firstWaveformByte = firstByte;
  }
  std::erase_if(chunk.segments, [](const Chunk::Segment& segment) { return segment.firstRow == segment.endRow; });
}

}  // namespace daqio::scan
