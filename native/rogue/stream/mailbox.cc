#include "rogue/stream/mailbox.h"

#include <utility>

#include "io/error.h"

namespace daqio::stream {

void Mailbox::post(Packer& packer) {
  if (packer.size() == 0) return;
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return waiting_.size == 0 || isClosed_; });
  if (isClosed_) throw Cancelled();
  waiting_ = packer.seal();
  const bool mustRing = !isReceiverBusy_;
  lock.unlock();
  if (mustRing) ring_();
}

void Mailbox::waitUntilDone() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return (waiting_.size == 0 && !isReceiverBusy_) || isClosed_; });
  if (isClosed_) throw Cancelled();
}

Parcel Mailbox::take() {
  std::unique_lock lock(mutex_);
  Parcel parcel = std::exchange(waiting_, {});
  isReceiverBusy_ = parcel.size > 0;
  lock.unlock();
  changed_.notify_all();
  return parcel;
}

void Mailbox::close() {
  const std::lock_guard lock(mutex_);
  isClosed_ = true;
  waiting_ = {};
  changed_.notify_all();
}

void Mailbox::reopen() {
  const std::lock_guard lock(mutex_);
  isClosed_ = isReceiverBusy_ = false;
}

}  // namespace daqio::stream
