#pragma once

#include <napi.h>

#include <atomic>
#include <functional>
#include <memory>

namespace daqio::addon {

// Runs one object's waits on a thread of its own, which starts with the first job. libuv's pool will not do: four
// idle peers would stall all file access, and the process could not exit while one waits.
//
// Declare it as the last member of its owner, so that the thread ends before what the jobs use.
class Background {
 public:
  // Runs on JavaScript's thread and gives the promise its value. Empty for undefined.
  using Finish = std::function<Napi::Value(Napi::Env)>;
  // Runs on the other thread, so it must not touch JavaScript's memory.
  using Job = std::function<Finish()>;

  Background() = default;
  Background(const Background&) = delete;
  ~Background() { stop(); }

  // Starts `job`, and keeps `owner` and the process alive until its promise settles. Only one job runs at a time.
  Napi::Value run(Napi::Object owner, Job job);
  // Throws while a job's promise is pending.
  void requireIdle() const;
  // For the io::Wait of jobs and of synchronous calls; it is set only while a job is being cancelled.
  const std::atomic<bool>* cancelFlag() const { return cancel_.get(); }
  // Asks the running job, if any, to throw Cancelled.
  void cancel();
  // Cancels the running job and waits for the thread's end. The job's promise rejects, and its Finish does not run.
  void stop();

 private:
  struct Worker;

  std::shared_ptr<std::atomic<bool>> cancel_ = std::make_shared<std::atomic<bool>>(false);
  std::shared_ptr<Worker> worker_;
};

}  // namespace daqio::addon
