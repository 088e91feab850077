#include "addon/chunks/crew.h"

#include <algorithm>
#include <system_error>
#include <utility>

namespace daqio::addon::chunks {

Crew::~Crew() {
  {
    const std::lock_guard lock(mutex_);
    isStopping_ = true;
  }
  started_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Crew::forEach(size_t turns, const Task& task) {
  try {
    while (threads_.size() + 1 < std::min(size_, turns)) threads_.emplace_back(&Crew::serve, this, threads_.size() + 1);
  } catch (const std::system_error&) {
    // Under a limit on memory or on processes, fewer threads do the same work.
    size_ = threads_.size() + 1;
  }
  std::unique_lock lock(mutex_);
  task_ = &task;
  turns_ = turns;
  nextTurn_ = 0;
  lock.unlock();
  started_.notify_all();
  takeTurns(0);
  lock.lock();
  ended_.wait(lock, [this] { return busy_ == 0; });
  task_ = nullptr;
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Crew::serve(size_t member) {
  std::unique_lock lock(mutex_);
  for (;;) {
    started_.wait(lock, [this] { return isStopping_ || (task_ && nextTurn_ < turns_); });
    if (isStopping_) return;
    busy_++;
    lock.unlock();
    takeTurns(member);
    lock.lock();
    if (--busy_ == 0) ended_.notify_one();
  }
}

void Crew::takeTurns(size_t member) {
  for (size_t turn; (turn = nextTurn_++) < turns_;) {
    try {
      (*task_)(turn, member);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (failure_ && failedTurn_ < turn) continue;
      failure_ = std::current_exception();
      failedTurn_ = turn;
    }
  }
}

}  // namespace daqio::addon::chunks
