#pragma once

#include <atomic>
#include <chrono>

namespace daqio::io {

constexpr int kForever = -1;
// No timeout was given: a file ends at its end, a connection is tried once, and a pipe or socket is waited for.
constexpr int kNaturalTimeout = -2;

// How long one operation may wait without progress, and a flag that ends the wait from another thread.
struct Wait {
  int timeoutMs = kNaturalTimeout;
  const std::atomic<bool>* cancel = nullptr;

  Wait withDefault(int ms) const { return {timeoutMs == kNaturalTimeout ? ms : timeoutMs, cancel}; }
  void throwIfCancelled() const;
};

// One running wait. Its calls throw Cancelled once the flag is set.
class Deadline {
 public:
  explicit Deadline(Wait wait);

  // Waits for poll(2) events on `fd`; false at the timeout.
  bool poll(int fd, short events);
  // Sleeps between tries of something that cannot be polled; false at the timeout.
  bool pause();

 private:
  int nextSliceMs(int longest) const;

  Wait wait_;
  std::chrono::steady_clock::time_point end_;
  int pauseMs_ = 1;
};

}  // namespace daqio::io
