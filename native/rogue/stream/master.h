// The native side of Rogue's streams. A Master sends frames to its Slaves by calling them, on the sender's thread.
// Frames start in JavaScript or on the thread of a Replay, and only a Fifo moves them to another thread. What
// JavaScript must see, such as a frame for a slave of the user's, is packed into a Parcel and passed through a Mailbox.
// The other files are the built-in stages. lib/rogue/stream/index.ts describes the other side.
#pragma once

#include "rogue/stream/slave.h"

namespace daqio::stream {

// Variables that different threads write are kept this far apart, so that they do not share a cache line.
constexpr size_t kCacheLineBytes = 64;

// Sends frames to its slaves. Any thread may send, while another one connects.
class Master {
 public:
  Master() { setSlaves({}); }
  Master(const Master&) = delete;

  // The first is the primary one. A frame that is on its way still goes to the slaves from before.
  void setSlaves(Slaves slaves);

  // An empty frame from the primary slave, with room for `size` bytes.
  Frame reqFrame(size_t size, Delivery& delivery) const;

  // Delivers in reverse order of connection.
  void sendFrame(const Frame& frame, Delivery& delivery) const {
    const Slaves& slaves = slavesFor(delivery);
    if (++delivery.depth > kMaxDepth) refuseLoop();
    for (size_t i = slaves.size(); i-- > 0;) slaves[i]->acceptFrame(frame, delivery);
    delivery.depth--;
  }

 private:
  static constexpr int kMaxDepth = 256;

  const Slaves& slavesFor(Delivery& delivery) const {
    const uint64_t version = version_.load(std::memory_order_relaxed);
    for (const Delivery::Route& route : delivery.routes) {
      if (route.version == version) return *route.slaves;
    }
    return addRoute(delivery);
  }
  const Slaves& addRoute(Delivery& delivery) const;
  [[noreturn]] static void refuseLoop();

  alignas(kCacheLineBytes) mutable std::mutex mutex_;
  std::shared_ptr<const Slaves> slaves_;
  std::atomic<uint64_t> version_;  // Identifies the current list of slaves. It is unique among all masters.
};

// A slave that sends on.
class Stage : public Slave, public Master {};

}  // namespace daqio::stream
