#include "io/buffered_output.h"

#include <algorithm>
#include <system_error>

#include "io/error.h"

namespace daqio::io {
namespace {

// A peer is written to in pieces, so that rescue() can tell a slow one from one that has stalled.
constexpr size_t kLivePieceBytes = 256 << 10;

}  // namespace

BufferedOutput::BufferedOutput(std::unique_ptr<Sink> sink, Wait wait, bool hasIdleTimer)
    : isLive_(sink->isLive()),
      holdsBytesBack_(sink->holdsBytesBack()),
      hasIdleTimer_(hasIdleTimer),
      timeoutMs_(wait.timeoutMs),
      sink_(std::move(sink)) {}

// The caller has bufferMutex_.
void BufferedOutput::accept(Bytes record) {
  if (record.empty()) return;
  acceptedBytes_.store(acceptedBytes_.load(std::memory_order_relaxed) + record.size(), std::memory_order_relaxed);
  acceptedRecords_.store(acceptedRecords_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  // A writer that never holds anything needs no thread.
  if (hasIdleTimer_ && !timer_ && (holdsBytesBack_ || !held_.empty())) {
    timer_.emplace([this] { return acceptedBytes_.load(); }, [this](auto cancel) { return handOver(cancel); });
  }
}

void BufferedOutput::hold(Bytes record) {
  const std::lock_guard lock(bufferMutex_);
  held_.insert(held_.end(), record.begin(), record.end());
  accept(record);
}

void BufferedOutput::write(Bytes record, bool flush, Wait wait) {
  send(record, flush ? Then::Flush : Then::Nothing, wait);
}

void BufferedOutput::close(Wait wait) { send({}, Then::Close, wait); }

void BufferedOutput::send(Bytes record, Then then, Wait wait) {
  std::unique_lock lock(sinkMutex_, std::try_to_lock);
  // The timer may be waiting for a slow reader, and the wait for the timer has to remain cancellable.
  if (!lock) {
    for (Deadline deadline({kForever, wait.cancel}); !lock.try_lock();) deadline.pause();
  }
  try {
    sendLocked(record, then, wait);
  } catch (const Cancelled&) {
    // A worker thread that is terminated cancels its write too, and nobody sees that error.
    throw;
  } catch (...) {
    isFailureReported_ = true;
    throw;
  }
}

void BufferedOutput::sendLocked(Bytes record, Then then, Wait wait) {
  if (failure_) std::rethrow_exception(failure_);
  if (!sink_) throw std::logic_error("the output is closed");
  uint64_t records = 0;
  {
    const std::lock_guard lock(bufferMutex_);
    sending_.clear();
    sending_.swap(held_);
    accept(record);
    records = acceptedRecords_;
  }
  try {
    sendBytes(sending_, wait);
    sendBytes(record, wait);
    if (then == Then::Flush) sink_->flush(wait);
    if (then == Then::Settle) sink_->settle(wait);
    if (then == Then::Close) std::exchange(sink_, nullptr)->close(wait);
    if (then != Then::Nothing || !holdsBytesBack_) safeRecords_ = records;
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void BufferedOutput::sendBytes(Bytes bytes, Wait wait) {
  while (!bytes.empty()) {
    const size_t count = isLive_ ? std::min(bytes.size(), kLivePieceBytes) : bytes.size();
    sink_->write(bytes.first(count), wait);
    sentBytes_ += count;
    bytes = bytes.subspan(count);
  }
}

bool BufferedOutput::handOver(const std::atomic<bool>* cancel) {
  const std::unique_lock lock(sinkMutex_, std::try_to_lock);
  if (!lock) return false;
  try {
    if (sink_) sendLocked({}, Then::Settle, {timeoutMs_, cancel});
  } catch (...) {
    // The owner's next call throws failure_.
  }
  return true;
}

std::optional<BufferedOutput::Loss> BufferedOutput::rescue(int patienceMs) {
  const auto loss = [&](std::string cause) { return Loss{acceptedRecords_ - safeRecords_, std::move(cause)}; };
  std::unique_lock lock(sinkMutex_, std::defer_lock);
  uint64_t sent = sentBytes_;
  for (Deadline deadline({isLive_ ? patienceMs : kForever}); !lock.try_lock();) {
    if (deadline.pause()) continue;
    if (sentBytes_ == sent) return loss("the reader took nothing for " + std::to_string(patienceMs) + " ms");
    sent = sentBytes_;
    deadline = Deadline({patienceMs});
  }
  if (isFailureReported_ || (!sink_ && !failure_)) return {};
  try {
    sendLocked({}, Then::Close, {patienceMs});
    return {};
  } catch (const std::exception& error) {
    isFailureReported_ = true;
    return loss(error.what());
  }
}

}  // namespace daqio::io
