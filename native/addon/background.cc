#include "addon/background.h"

#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "addon/errors.h"

namespace daqio::addon {

// Shared with the thread-safe function, because Node may finalize that before or after the owner.
struct Background::Worker {
  std::shared_ptr<std::atomic<bool>> cancel;
  std::thread thread;
  std::mutex mutex;
  std::condition_variable wake;
  Job job;
  bool isStopping = false;
  Finish finish;
  std::exception_ptr failure;

  // Only JavaScript's thread changes these, and only while the other one waits or has ended.
  napi_threadsafe_function signal = nullptr;
  napi_deferred deferred = nullptr;
  napi_ref owner = nullptr;

  void work() {
    std::unique_lock lock(mutex);
    for (;;) {
      wake.wait(lock, [&] { return job || isStopping; });
      if (!job) return;
      const Job current = std::exchange(job, nullptr);
      lock.unlock();
      try {
        finish = current();
      } catch (...) {
        failure = std::current_exception();
      }
      napi_call_threadsafe_function(signal, nullptr, napi_tsfn_nonblocking);
      lock.lock();
    }
  }

  void join() {
    if (!thread.joinable()) return;
    *cancel = true;
    {
      const std::lock_guard lock(mutex);
      isStopping = true;
    }
    wake.notify_one();
    thread.join();
    *cancel = false;
  }

  void settle(Napi::Env env) {
    const napi_deferred promise = std::exchange(deferred, nullptr);
    std::exception_ptr problem = std::exchange(failure, nullptr);
    const Finish makeValue = std::exchange(finish, nullptr);
    if (isStopping) {
      problem = std::make_exception_ptr(Cancelled());
    } else {
      *cancel = false;
      napi_unref_threadsafe_function(env, signal);
    }
    try {
      if (problem) std::rethrow_exception(problem);
      napi_resolve_deferred(env, promise, makeValue ? makeValue(env) : env.Undefined());
    } catch (...) {
      napi_reject_deferred(env, promise, toJsError(env, std::current_exception()));
    }
  }

  static void onSignal(napi_env env, napi_value, void* context, void*) {
    if (!env) return;
    Worker& worker = **static_cast<std::shared_ptr<Worker>*>(context);
    const napi_ref kept = std::exchange(worker.owner, nullptr);
    try {
      worker.settle(env);
    } catch (const Napi::Error&) {
      // JavaScript can no longer run: its thread is being ended.
    }
    napi_delete_reference(env, kept);
  }

  static void onFinalize(napi_env, void* context, void*) {
    const std::unique_ptr<std::shared_ptr<Worker>> share(static_cast<std::shared_ptr<Worker>*>(context));
    (*share)->join();
    (*share)->signal = nullptr;
  }
};

Napi::Value Background::run(Napi::Object owner, Job job) {
  requireIdle();
  const Napi::Env env = owner.Env();
  if (!worker_) {
    auto worker = std::make_shared<Worker>();
    auto share = std::make_unique<std::shared_ptr<Worker>>(worker);
    worker->cancel = cancel_;
    if (napi_create_threadsafe_function(env, nullptr, nullptr, Napi::String::New(env, "daqio"), 0, 1, share.get(),
                                        Worker::onFinalize, share.get(), Worker::onSignal,
                                        &worker->signal) != napi_ok) {
      throw Napi::Error::New(env);
    }
    static_cast<void>(share.release());
    napi_unref_threadsafe_function(env, worker->signal);
    worker_ = std::move(worker);
  }
  if (!worker_->thread.joinable()) worker_->thread = std::thread(&Worker::work, worker_.get());
  napi_value promise = nullptr;
  if (napi_create_promise(env, &worker_->deferred, &promise) != napi_ok) throw Napi::Error::New(env);
  napi_create_reference(env, owner, 1, &worker_->owner);
  napi_ref_threadsafe_function(env, worker_->signal);
  {
    const std::lock_guard lock(worker_->mutex);
    worker_->job = std::move(job);
  }
  worker_->wake.notify_one();
  return {env, promise};
}

void Background::requireIdle() const {
  if (worker_ && worker_->deferred) throw std::logic_error("an earlier call is still pending: await it first");
}

void Background::cancel() {
  if (worker_ && worker_->deferred) *cancel_ = true;
}

void Background::stop() {
  const std::shared_ptr<Worker> worker = std::exchange(worker_, nullptr);
  if (!worker) return;
  worker->join();
  // A signal that is already queued is still delivered.
  if (worker->signal) napi_release_threadsafe_function(worker->signal, napi_tsfn_release);
}

}  // namespace daqio::addon
