#include "io/idle_timer.h"

#include <utility>

namespace daqio::io {
namespace {

// A writer is found idle within two ticks.
constexpr std::chrono::milliseconds kIdleTick{350};
// A writer that takes this much in a tick pushes its older bytes out by itself. To settle it would only make its
// compressed frames shorter.
constexpr uint64_t kBusyBytesPerTick = 2 << 20;

}  // namespace

IdleTimer::IdleTimer(Progress progress, HandOver handOver)
    : thread_(&IdleTimer::watch, this, std::move(progress), std::move(handOver)) {}

IdleTimer::~IdleTimer() {
  {
    const std::lock_guard lock(mutex_);
    isStopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void IdleTimer::watch(const Progress& progress, const HandOver& handOver) {
  for (uint64_t previous = 0, settled = 0;;) {
    {
      std::unique_lock lock(mutex_);
      if (wake_.wait_for(lock, kIdleTick, [&] { return isStopping_.load(); })) return;
    }
    const uint64_t accepted = progress();
    const bool isBusy = accepted - std::exchange(previous, accepted) >= kBusyBytesPerTick;
    if (accepted != settled && !isBusy && handOver(&isStopping_)) settled = accepted;
  }
}

}  // namespace daqio::io
