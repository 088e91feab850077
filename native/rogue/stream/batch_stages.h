#pragma once

#include "rogue/batch.h"
#include "rogue/stream/master.h"

namespace daqio::stream {

// A stage that takes batches. It drops, with a warning, a frame that has an error or does not parse.
class BatchStage : public Stage {
 public:
  uint64_t dropCnt() const { return dropped_; }

 protected:
  BatchStage(rogue::Layout layout, const char* logger) : layout_(layout), logger_(logger) {}

  virtual void processBatch(const Frame& frame, Bytes payload, const rogue::Batch& batch, Delivery& delivery) = 0;
  void drop(const Frame& frame, const std::string& reason, Delivery& delivery);

 private:
  void process(const Frame& frame, Delivery& delivery) final;

  rogue::Layout layout_;
  const char* logger_;
  std::atomic<uint64_t> dropped_ = 0;
};

// Sends each sub-record of a V1 or V2 batch as a frame.
class Splitter final : public BatchStage {
 public:
  explicit Splitter(rogue::Layout layout)
      : BatchStage(layout, layout == rogue::Layout::V1 ? "pyrogue.batcher.SplitterV1" : "pyrogue.batcher.SplitterV2") {}

 private:
  void processBatch(const Frame& frame, Bytes payload, const rogue::Batch& batch, Delivery& delivery) override;
};

// Turns a V1 batch into an inverted one.
class Inverter final : public BatchStage {
 public:
  Inverter() : BatchStage(rogue::Layout::V1, "pyrogue.batcher.InverterV1") {}

 private:
  void processBatch(const Frame& frame, Bytes payload, const rogue::Batch& batch, Delivery& delivery) override;
};

}  // namespace daqio::stream
