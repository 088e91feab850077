#include "scan/row_builder.h"

namespace daqio::scan {
namespace {

constexpr size_t kFullChunkBytes = 6 << 20;
// So that a long stretch with few rows still shows progress, and its damage.
constexpr uint64_t kLongestChunkBytes = 512 << 20;

constexpr auto kCounting = [] {
  std::array<uint16_t, fcio::kMaxChannels> numbers{};
  for (uint16_t i = 0; i < numbers.size(); i++) numbers[i] = i;
  return numbers;
}();

}  // namespace

RowBuilder::RowBuilder(const Plan& plan)
    : plan_(plan),
      stored_(plan.storedFields()),
      filter_(plan, false),
      trace_(*plan.kernels),
      needsSamples_(plan.needs(Origin::Samples)),
      needsSteps_(plan.needsSequence()),
      needsPulse_(plan.needsPulse()),
      hasWaveform_(plan.has(Field::Waveform)) {
  for (const Field field : stored_) {
    const FieldInfo& info = infoOf(field);
    if (info.fillFromEvent) eventOutputs_.push_back({field, &info});
    if (info.fillFromTrace) traceOutputs_.push_back({field, &info});
    rowOutputBytes_ += info.bytes;
  }
}

uint32_t RowBuilder::largeBytes() const {
  return needsSamples_ ? uint32_t{io::kBlockBytes} : fcio::Walker::kLargeForHeaders;
}

size_t RowBuilder::outputBytes(const Chunk& chunk) const {
  return chunk.rows * rowOutputBytes_ + chunk.waveformBytes + chunk.steps.size() * sizeof(Chunk::Step) +
         (chunk.segments.size() + chunk.damage.size()) * 256;
}

void RowBuilder::run(fcio::Walker& walker, uint64_t end, io::Wait wait, Chunk& chunk) {
  config_ = nullptr;
  rowCapacity_ = 0;
  chunk.start = walker.decoder();
  try {
    walk(walker, end, wait, chunk);
  } catch (...) {
    chunk.failure = std::current_exception();
  }
  chunk.end = walker.decoder();
  chunk.bytesWritten = outputBytes(chunk);
  filter_.apply(chunk);
}

void RowBuilder::walk(fcio::Walker& walker, uint64_t end, io::Wait wait, Chunk& chunk) {
  const uint64_t start = chunk.start->offset();
  // With no wait at all, a pause in a growing file would pass for its end.
  const int shortestWait = wait.withDefault(0).timeoutMs == 0 ? 0 : 1;
  for (uint64_t offset = start;; offset += record_.size) {
    if (offset >= end && walker.isAtMark()) return;
    if (outputBytes(chunk) + chunk.configs.size() * 4096 > kFullChunkBytes || offset - start > kLongestChunkBytes)
      break;
    // For a live peer, the rows so far are delivered at once instead of waiting for more.
    const bool isImpatient = chunk.rows > 0 || !chunk.damage.empty();
    const fcio::Outcome outcome = walker.next(record_, {isImpatient ? shortestWait : wait.timeoutMs, wait.cancel});
    if (outcome == fcio::Outcome::Record) [[likely]] {
      addRecord(walker, chunk);
      continue;
    }
    if (isImpatient && wait.timeoutMs != 0) break;
    if (outcome == fcio::Outcome::End && walker.truncation()) chunk.damage.push_back(*walker.truncation());
    chunk.outcome = outcome == fcio::Outcome::End ? Chunk::Outcome::InputEnded : Chunk::Outcome::TimedOut;
    return;
  }
  chunk.outcome = Chunk::Outcome::Full;
}

void RowBuilder::addRecord(fcio::Walker& walker, Chunk& chunk) {
  const fcio::Decoder& decoder = walker.decoder();
  const bool isConfig = record_.tag == fcio::kConfig;
  chunk.bytesRead += walker.isHeld() || needsSamples_ ? record_.size : std::min(record_.size, 8192u);
  if (record_.tag == fcio::kLost) [[unlikely]] {
    if (const auto lost = decoder.lostRange()) chunk.damage.push_back(*lost);
  }
  if (!(fcio::isEvent(record_.tag) || isConfig) || !decoder.parser().isSelected(record_.tag)) return;
  if (isConfig) {
    chunk.configs.push_back(record_.config);
  } else {
    addEvent(walker, chunk);
    chunk.events++;
  }
  if (!needsSteps_) return;
  chunk.steps.push_back({record_.timing, decoder.offset() - record_.size, static_cast<uint32_t>(chunk.rows),
                         static_cast<uint16_t>(decoder.parser().streamIndex()), isConfig, record_.eventnumber <= 1});
}

void RowBuilder::addEvent(fcio::Walker& walker, Chunk& chunk) {
  const std::shared_ptr<const fcio::Config>& config = walker.decoder().parser().config();
  if (needsSamples_ && (record_.tag == fcio::kEventHeader || config->eventsamples == 0)) return;
  const uint32_t count = selectTraces(walker, *config);
  if (count == 0) return;
  if (config.get() != config_) startSegment(config, chunk, walker.decoder().name());
  reserve(chunk, count);
  const EventRows rows{record_, *config, plan_.file, {traces_, count}};
  for (const Output& output : eventOutputs_) output.info->fillFromEvent(rows, output.column, chunk.rows);
  if (hasWaveform_ || !traceOutputs_.empty()) addRows(walker, chunk, count);
  chunk.rows += count;
  chunk.segments.back().endRow = chunk.rows;
  if (hasWaveform_) chunk.waveformBytes += size_t{count} * (config_->rowBytes() - 4);
}

uint32_t RowBuilder::selectTraces(fcio::Walker& walker, const fcio::Config& config) {
  const uint32_t total = record_.traceCount;
  const uint8_t* list = record_.tag == fcio::kEvent ? nullptr : walker.traceList(record_);
  if (!list && !plan_.selectsChannels) {
    traces_ = positions_ = kCounting.data();
    return total;
  }
  uint32_t count = 0;
  for (uint32_t i = 0; i < total; i++) {
    const uint16_t trace = list ? load<uint16_t>(list + 2 * i) : static_cast<uint16_t>(i);
    // A list that is read from the disk a second time can have changed since it was checked.
    if (trace >= config.traces() || (plan_.selectsChannels && !plan_.channels[trace])) continue;
    selectedTraces_[count] = trace;
    selectedPositions_[count++] = static_cast<uint16_t>(i);
  }
  traces_ = selectedTraces_.data();
  positions_ = selectedPositions_.data();
  return count;
}

void RowBuilder::startSegment(const std::shared_ptr<const fcio::Config>& config, Chunk& chunk,
                              const std::string& path) {
  const auto samples = static_cast<uint32_t>(config->eventsamples);
  if (needsSamples_ && plan_.baselineSamples > samples) {
    throw std::out_of_range("baselineSamples must be at most the " + std::to_string(samples) +
                            " samples of a trace in " + path + ", but is " + std::to_string(plan_.baselineSamples));
  }
  trace_.configure(*config, plan_.baselineSamples ? plan_.baselineSamples : std::max(samples / 10, 1u),
                   needsPulse_ ? &pulseParametersFor(plan_.pulse, *config, path) : nullptr);
  config_ = config.get();
  chunk.segments.push_back({config, chunk.rows, chunk.rows, chunk.waveformBytes});
}

void RowBuilder::reserve(Chunk& chunk, uint32_t count) {
  if (hasWaveform_) {
    const size_t size = chunk.waveformBytes + size_t{count} * config_->rowBytes();
    chunk.columns[Field::Waveform.index].reserve(size, chunk.waveformBytes);
  }
  if (chunk.rows + count <= rowCapacity_) [[likely]]
    return;
  rowCapacity_ = 2 * (chunk.rows + count) + 1024;
  for (const Field field : stored_) {
    if (field == Field::Waveform) continue;
    const size_t bytes = infoOf(field).bytes;
    chunk.columns[field.index].reserve(rowCapacity_ * bytes, chunk.rows * bytes);
  }
  for (Output& output : eventOutputs_) output.column = chunk.column<void>(output.field);
  for (Output& output : traceOutputs_) output.column = chunk.column<void>(output.field);
}

// Rows on the disk come in pieces that fit the cache, and those that are not wanted are stepped over.
void RowBuilder::addRows(fcio::Walker& walker, Chunk& chunk, uint32_t count) {
  const uint32_t stride = record_.rowStride;
  if (walker.isHeld()) return addRowFields(chunk, walker.at(record_.rowsOffset + positions_[0] * stride, 0), 0, count);
  const uint32_t used = needsSamples_ ? config_->rowBytes() : 4;
  constexpr uint32_t kWorthSkippingBytes = 4096;
  walker.expectStride(io::kBlockBytes);
  for (uint32_t from = 0, to; from < count; from = to) {
    const auto bytesThrough = [&](uint32_t last) { return (positions_[last] - positions_[from]) * stride + used; };
    for (to = from + 1; to < count && bytesThrough(to) <= io::kBlockBytes; to++) {
      if ((positions_[to] - positions_[to - 1]) * stride - used > kWorthSkippingBytes) break;
    }
    addRowFields(chunk, walker.at(record_.rowsOffset + positions_[from] * stride, bytesThrough(to - 1)), from, to);
  }
}

// It goes row by row, so that the second field finds the samples in the first-level cache.
void RowBuilder::addRowFields(Chunk& chunk, const uint8_t* first, uint32_t from, uint32_t to) {
  const size_t sampleBytes = 2 * size_t{trace_.size()};
  uint8_t* waveforms = hasWaveform_ ? chunk.column<uint8_t>(Field::Waveform) + chunk.waveformBytes : nullptr;
  for (uint32_t i = from; i < to; i++) {
    trace_.moveTo(first + (positions_[i] - positions_[from]) * size_t{record_.rowStride}, traces_[i]);
    for (const Output& output : traceOutputs_) output.info->fillFromTrace(trace_, output.column, chunk.rows + i);
    if (waveforms) std::memcpy(waveforms + i * sampleBytes, trace_.samples(), sampleBytes);
  }
}

}  // namespace daqio::scan
