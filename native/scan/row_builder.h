#pragma once

#include <array>

#include "fcio/walker.h"
#include "scan/row_filter.h"
#include "scan/row_inputs.h"

namespace daqio::scan {

// Turns events into rows, all but the fields that depend on earlier events.
class RowBuilder {
 public:
  explicit RowBuilder(const Plan& plan);

  // Adds the walker's records to an empty chunk, until one starts at a mark from `end` on, or the chunk is full, or
  // the input ends or pauses. Throws nothing: a failure goes into the chunk.
  void run(fcio::Walker& walker, uint64_t end, io::Wait wait, Chunk& chunk);

  // Records above this are better left on the disk.
  uint32_t largeBytes() const;

 private:
  // A field, and where its column is in the chunk at hand.
  struct Output {
    Field field;
    const FieldInfo* info;
    void* column = nullptr;
  };

  // The memory that a chunk's rows take.
  size_t outputBytes(const Chunk& chunk) const;
  void walk(fcio::Walker& walker, uint64_t end, io::Wait wait, Chunk& chunk);
  void addRecord(fcio::Walker& walker, Chunk& chunk);
  void addEvent(fcio::Walker& walker, Chunk& chunk);
  uint32_t selectTraces(fcio::Walker& walker, const fcio::Config& config);
  void startSegment(const std::shared_ptr<const fcio::Config>& config, Chunk& chunk, const std::string& path);
  void reserve(Chunk& chunk, uint32_t count);
  void addRows(fcio::Walker& walker, Chunk& chunk, uint32_t count);
  // For the selected traces `from` up to `to`, of which the first has its row at `first`.
  void addRowFields(Chunk& chunk, const uint8_t* first, uint32_t from, uint32_t to);

  const Plan& plan_;
  std::vector<Field> stored_;
  std::vector<Output> eventOutputs_, traceOutputs_;
  RowFilter filter_;
  Trace trace_;
  size_t rowOutputBytes_ = 0;
  bool needsSamples_, needsSteps_, needsPulse_, hasWaveform_;

  fcio::Record record_;
  const fcio::Config* config_ = nullptr;  // of the last segment
  size_t rowCapacity_ = 0;
  // Of the event at hand, for each selected trace: its index, and its row in the record.
  const uint16_t *traces_ = nullptr, *positions_ = nullptr;
  std::array<uint16_t, fcio::kMaxChannels> selectedTraces_, selectedPositions_;
};

}  // namespace daqio::scan
