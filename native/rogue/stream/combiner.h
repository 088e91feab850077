#pragma once

#include <optional>

#include "rogue/stream/master.h"

namespace daqio::stream {

// Queues frames as the sub-records of one batch.
class Combiner final : public Stage {
 public:
  // V1 with a width code, V2 without.
  explicit Combiner(std::optional<uint8_t> widthCode) : widthCode_(widthCode) {}

  // Sends what is queued, if anything is.
  void sendBatch(Delivery& delivery);
  size_t getCount() const { return count_; }

 private:
  void process(const Frame& frame, Delivery& delivery) override;

  const std::optional<uint8_t> widthCode_;
  std::mutex mutex_;
  std::vector<uint8_t> batch_;
  std::atomic<size_t> count_ = 0;
  uint8_t sequence_ = 0;
};

}  // namespace daqio::stream
