#pragma once

#include <chrono>

#include "rogue/stream/master.h"

namespace daqio::stream {

// Thins a stream: `value` is the seconds between frames if `period`, or else the frames to drop after each one.
class RateDrop final : public Stage {
 public:
  RateDrop(bool period, double value)
      : seconds_(period ? value : 0), drops_(period ? 0 : static_cast<uint64_t>(value)) {}

 private:
  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }

  bool isDue() {
    if (drops_ > 0) return seen_.fetch_add(1, std::memory_order_relaxed) % (drops_ + 1) == 0;
    if (seconds_ == 0) return true;
    double last = lastSent_;
    const double time = now();
    return time - last > seconds_ && lastSent_.compare_exchange_strong(last, time);
  }

  void process(const Frame& frame, Delivery& delivery) override {
    if (isDue()) return sendFrame(frame, delivery);
    delivery.log("pyrogue.stream.RateDrop", Level::Debug,
                 [&] { return "dropped a frame of " + std::to_string(frame.getPayload()) + " bytes"; });
  }

  double seconds_;
  uint64_t drops_;
  std::atomic<uint64_t> seen_ = 0;
  std::atomic<double> lastSent_ = now();
};

}  // namespace daqio::stream
