#pragma once

#include "rogue/stream/master.h"

namespace daqio::stream {

// Forwards one channel.
class Filter final : public Stage {
 public:
  Filter(bool dropErrors, uint8_t channel) : dropErrors_(dropErrors), channel_(channel) {}

 private:
  void process(const Frame& frame, Delivery& delivery) override {
    if (frame.meta.channel != channel_) return;
    if (!dropErrors_ || frame.meta.error == 0) return sendFrame(frame, delivery);
    delivery.log("pyrogue.stream.Filter", Level::Debug, [&] {
      return "dropped a frame with error " + std::to_string(frame.meta.error) + " on channel " +
             std::to_string(channel_);
    });
  }

  bool dropErrors_;
  uint8_t channel_;
};

}  // namespace daqio::stream
