#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>

namespace daqio::io {

// Makes a writer hand what it holds to the system within a second of falling idle, so that Ctrl-C or a crash loses
// little. It looks at the writer a few times a second from a thread of its own, and so costs a write nothing.
// The thread does not survive fork(). Declare the timer as its owner's last member, so that it ends first.
class IdleTimer {
 public:
  // Gives the number of bytes that the writer has accepted so far.
  using Progress = std::function<uint64_t()>;
  // Writes out the writer's buffer and calls Sink::settle. It returns false if the writer is busy, and is then called
  // again later. It must not throw. `cancel` is for its Wait, and is set when the timer is destroyed.
  using HandOver = std::function<bool(const std::atomic<bool>* cancel)>;

  IdleTimer(Progress progress, HandOver handOver);
  ~IdleTimer();

 private:
  void watch(const Progress& progress, const HandOver& handOver);

  std::mutex mutex_;
  std::condition_variable wake_;
  std::atomic<bool> isStopping_ = false;
  std::thread thread_;
};

}  // namespace daqio::io
