#pragma once

#include <array>
#include <chrono>
#include <mutex>

namespace daqio::stream {

// The bytes of the last second, to a hundredth of it.
class Bandwidth {
 public:
  void add(uint64_t bytes) {
    const int64_t tick = now();
    const std::lock_guard lock(mutex_);
    Slot& slot = slots_[static_cast<size_t>(tick) % slots_.size()];
    slot = {tick, bytes + (slot.tick == tick ? slot.bytes : 0)};
  }

  uint64_t lastSecond() const {
    const int64_t oldest = now() - kTicksPerSecond;
    const std::lock_guard lock(mutex_);
    uint64_t sum = 0;
    for (const Slot& slot : slots_) sum += slot.tick > oldest ? slot.bytes : 0;
    return sum;
  }

  void clear() {
    const std::lock_guard lock(mutex_);
    slots_ = {};
  }

 private:
  static constexpr int64_t kTicksPerSecond = 100;

  struct Slot {
    int64_t tick;
    uint64_t bytes;
  };

  static int64_t now() {
    using Ticks = std::chrono::duration<int64_t, std::ratio<1, kTicksPerSecond>>;
    return std::chrono::duration_cast<Ticks>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }

  mutable std::mutex mutex_;
  std::array<Slot, kTicksPerSecond> slots_{};
};

}  // namespace daqio::stream
