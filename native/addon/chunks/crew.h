#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace daqio::addon::chunks {

// Threads that share the turns of a loop with the thread that calls it.
class Crew {
 public:
  using Task = std::function<void(size_t turn, size_t member)>;

  // The caller is one of the `size` members.
  explicit Crew(size_t size) : size_(size) {}
  ~Crew();

  // Returns once `task` has run for each turn below `turns`. Rethrows the failure of the earliest turn that failed.
  void forEach(size_t turns, const Task& task);

 private:
  void serve(size_t member);
  void takeTurns(size_t member);

  size_t size_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable started_, ended_;
  const Task* task_ = nullptr;
  size_t turns_ = 0, busy_ = 0, failedTurn_ = 0;
  std::atomic<size_t> nextTurn_ = 0;
  std::exception_ptr failure_;
  bool isStopping_ = false;
};

}  // namespace daqio::addon::chunks
