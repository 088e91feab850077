#include "io/workers.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>

#include <algorithm>
#include <mutex>
#include <set>
#include <system_error>

#include "io/source.h"

namespace daqio::io {

unsigned resolveThreads(unsigned threads) {
  if (threads != kAllCores) return threads;
#ifdef __linux__
  // A batch system gives a job only some of the machine's cores.
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return static_cast<unsigned>(CPU_COUNT(&cores));
#endif
  return std::max(1u, std::thread::hardware_concurrency());
}

// One lock serves all streams, so that fork() can stop them all. A job takes about a millisecond, so it is rarely held.
struct Workers::Shared {
  std::mutex mutex;
  std::set<Workers*> all;
  unsigned runningCount = 0, forkCount = 0;
  std::condition_variable isQuiet;

  static void beforeFork() {
    Shared& self = shared();
    std::unique_lock lock(self.mutex);
    self.forkCount++;
    self.isQuiet.wait(lock, [&] { return self.runningCount == 0; });
    lock.release();
  }

  static void inParent() {
    Shared& self = shared();
    const std::lock_guard lock(self.mutex, std::adopt_lock);
    self.forkCount--;
    for (Workers* workers : self.all) {
      workers->hasJob_.notify_all();
      workers->hasResult_.notify_all();
    }
  }

  // The helpers do not exist in the child. Their handles, and the conditions that they waited on, cannot even be
  // destroyed there, so new ones are built in their place.
  static void inChild() {
    Shared& self = shared();
    const std::lock_guard lock(self.mutex, std::adopt_lock);
    self.forkCount = 0;
    std::construct_at(&self.isQuiet);
    for (Workers* workers : self.all) {
      for (std::thread& helper : workers->helpers_) std::construct_at(&helper);
      workers->helpers_.clear();
      std::construct_at(&workers->hasJob_);
      std::construct_at(&workers->hasResult_);
    }
  }
};

// It is never destroyed, because a stream may outlive the static objects.
Workers::Shared& Workers::shared() {
  static Shared* const instance = [] {
    pthread_atfork(Shared::beforeFork, Shared::inParent, Shared::inChild);
    return new Shared;
  }();
  return *instance;
}

Workers::Workers(Order order) : order_(order) {
  const std::lock_guard lock(shared().mutex);
  shared().all.insert(this);
}

Workers::~Workers() {
  {
    const std::lock_guard lock(shared().mutex);
    isStopping_ = true;
    shared().all.erase(this);
  }
  hasJob_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

void Workers::submit(Job& job, unsigned threads) {
  const std::lock_guard lock(shared().mutex);
  job.isDone_ = false;
  job.failure_ = nullptr;
  waiting_.push_back(&job);
  hasJob_.notify_one();
  const size_t useful = order_ == Order::OneAtATime ? 1 : waiting_.size() + runningCount_;
  if (helpers_.size() + 1 >= threads || helpers_.size() >= useful) return;
  // A thread inherits the signal mask. With all signals blocked, a C program's handlers stay on its own threads.
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  try {
    helpers_.emplace_back(&Workers::help, this);
  } catch (const std::exception&) {
    // The system has no thread to give, so await() runs the job.
  }
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

bool Workers::isDone(const Job& job) const {
  const std::lock_guard lock(shared().mutex);
  return job.isDone_;
}

void Workers::await(Job& job) {
  std::unique_lock lock(shared().mutex);
  while (!job.isDone_) {
    if (canStartJob()) {
      runNext(lock);
      hasJob_.notify_one();
    } else {
      hasResult_.wait(lock);
    }
  }
  if (job.failure_) std::rethrow_exception(job.failure_);
}

void Workers::dropAll() {
  std::unique_lock lock(shared().mutex);
  waiting_.clear();
  hasResult_.wait(lock, [&] { return runningCount_ == 0; });
}

bool Workers::canStartJob() const {
  return !waiting_.empty() && shared().forkCount == 0 && (order_ == Order::Parallel || runningCount_ == 0);
}

void Workers::runNext(std::unique_lock<std::mutex>& lock) {
  Job& job = *waiting_.front();
  waiting_.pop_front();
  runningCount_++;
  shared().runningCount++;
  lock.unlock();
  try {
    job.run();
  } catch (...) {
    job.failure_ = std::current_exception();
  }
  lock.lock();
  job.isDone_ = true;
  runningCount_--;
  if (--shared().runningCount == 0) shared().isQuiet.notify_all();
  hasResult_.notify_one();
}

void Workers::help() {
  std::unique_lock lock(shared().mutex);
  for (;;) {
    hasJob_.wait(lock, [&] { return isStopping_ || canStartJob(); });
    if (isStopping_) return;
    runNext(lock);
  }
}

}  // namespace daqio::io
