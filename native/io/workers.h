#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <memory>
#include <thread>
#include <vector>

namespace daqio::io {

// `threads` itself, or for kAllCores the number of cores that this process may use.
unsigned resolveThreads(unsigned threads);

// Runs one stream's compression jobs on helper threads. The stream's own thread runs jobs too while it waits for one,
// so everything works with no helper at all. That is also how a stream survives fork(): the fork waits until no job is
// running, and the child starts new helpers when it needs them.
class Workers {
 public:
  // A bounded piece of work. It must never wait for a peer, since it would hold up a fork.
  class Job {
   public:
    virtual ~Job() = default;
    virtual void run() = 0;

   private:
    friend class Workers;
    bool isDone_ = false;
    std::exception_ptr failure_;
  };

  // Jobs always start in the order of their submission. With OneAtATime, each starts after the previous one has ended.
  enum class Order { Parallel, OneAtATime };

  explicit Workers(Order order);
  // Waits for the running jobs, and drops the others.
  ~Workers();

  // `threads` counts the caller, so 1 starts no helper.
  void submit(Job& job, unsigned threads);
  bool isDone(const Job& job) const;
  // Returns once the job has run, and throws what the job threw.
  void await(Job& job);
  // Drops the jobs that have not started, and waits for the others.
  void dropAll();

 private:
  struct Shared;
  static Shared& shared();

  bool canStartJob() const;
  void runNext(std::unique_lock<std::mutex>& lock);
  void help();

  const Order order_;
  std::deque<Job*> waiting_;
  unsigned runningCount_ = 0;
  bool isStopping_ = false;
  std::condition_variable hasJob_, hasResult_;
  std::vector<std::thread> helpers_;
};

// Jobs whose results are taken in the order of their submission. It keeps used jobs for their buffers.
template <class Job>
class Pipeline {
 public:
  explicit Pipeline(Workers::Order order = Workers::Order::Parallel) : workers_(order) {}

  size_t size() const { return jobs_.size(); }
  bool isNextDone() const { return !jobs_.empty() && workers_.isDone(*jobs_.front()); }

  // A used job if there is one, and otherwise a new one.
  std::unique_ptr<Job> spare() {
    if (spares_.empty()) return std::make_unique<Job>();
    std::unique_ptr<Job> job = std::move(spares_.back());
    spares_.pop_back();
    return job;
  }

  void submit(std::unique_ptr<Job> job, unsigned threads) {
    workers_.submit(*jobs_.emplace_back(std::move(job)), threads);
  }

  // Waits for the oldest job, which stays valid until the next call of take(). If the job threw, so does every call
  // until clear().
  Job& take() {
    if (taken_) spares_.push_back(std::move(taken_));
    workers_.await(*jobs_.front());
    taken_ = std::move(jobs_.front());
    jobs_.pop_front();
    return *taken_;
  }

  void clear() {
    if (jobs_.empty()) return;
    workers_.dropAll();
    for (; !jobs_.empty(); jobs_.pop_front()) spares_.push_back(std::move(jobs_.front()));
  }

 private:
  std::deque<std::unique_ptr<Job>> jobs_;
  std::vector<std::unique_ptr<Job>> spares_;
  std::unique_ptr<Job> taken_;
  Workers workers_;  // last, so that the helpers end before the jobs are destroyed
};

}  // namespace daqio::io
