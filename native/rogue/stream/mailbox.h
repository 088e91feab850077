#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>

#include "rogue/stream/parcel.h"

namespace daqio::stream {

// Passes parcels from one native thread to JavaScript's thread. It holds only one parcel, so the sender waits when
// JavaScript is slow.
class Mailbox {
 public:
  // `ring` is called on the sender's thread when a parcel arrives after the receiver has found the mailbox empty.
  explicit Mailbox(std::function<void()> ring) : ring_(std::move(ring)) {}

  // Waits for room for what `packer` holds, if anything. These two throw Cancelled once the mailbox is closed.
  void post(Packer& packer);
  // Waits until the receiver has dealt with all that was posted.
  void waitUntilDone();

  // The receiver says that it has dealt with the last parcel, and gets the next, or an empty one.
  Parcel take();

  void close();
  // Empties it for a new sender.
  void reopen();

 private:
  std::function<void()> ring_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Parcel waiting_;
  bool isReceiverBusy_ = false, isClosed_ = false;
};

}  // namespace daqio::stream
