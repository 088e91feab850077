#pragma once

#include <deque>
#include <thread>

#include "rogue/stream/mailbox.h"
#include "rogue/stream/master.h"

namespace daqio::stream {

// Queues frames, and forwards them from a thread of its own, which exists only while there is work. They are packed
// into parcels, so that the two threads meet once for many frames and nothing is allocated for each.
// Its owner must call stop(), so that the last reference never goes on that thread.
class Fifo final : public Stage, public std::enable_shared_from_this<Fifo> {
 public:
  struct Settings {
    size_t maxDepth = 0;  // 0 for no limit
    size_t trimSize = 0;  // 0 for whole frames
    uint32_t id = 0;      // Identifies this Fifo in a Parcel::Kind::Crowded entry.
  };

  Fifo(Settings settings, std::shared_ptr<const LogLevels> levels, std::function<void()> ring)
      : mailbox(std::move(ring)), settings_(settings), levels_(std::move(levels)) {}
  ~Fifo() override { stop(); }

  // Asks for a Parcel::Kind::Mark entry once all queued frames have been delivered. Returns false, and sends no entry,
  // if the queue is empty.
  bool mark();
  // Waits until a Fifo that was crowded has room again.
  void waitForRoom(io::Wait wait);
  // Ends the thread for good, and drops what is queued.
  void stop();

  // A frame counts as queued until its delivery starts. JavaScript calls this when it reaches a Parcel::Kind::Taken
  // entry.
  void countTaken() { taken_.fetch_add(1, std::memory_order_relaxed); }
  size_t size() const;
  // For JavaScript: the mailbox's next parcel.
  Parcel takeParcel();
  // After stop(): how many frames it has dropped from its queue.
  size_t undeliveredCount() const { return size() + isTakenFrameUnseen_; }
  uint64_t dropCnt() const { return dropped_; }
  void clearCnt() { dropped_ = 0; }
  uint32_t id() const { return settings_.id; }

  Mailbox mailbox;
  // True if the graph has a cycle through this Fifo. It must then not wait for room in another Fifo, which may be
  // waiting for this one.
  std::atomic<bool> isOnLoop = false;

 private:
  enum class State { Gone, Working, Napping, Sleeping };

  void process(const Frame& frame, Delivery& delivery) override;
  bool isFull();
  void push(Parcel::Kind kind, const Frame& frame);
  void work();
  Parcel nextRound(size_t doneBytes);
  void forward(const Parcel& round, Delivery& delivery);
  void handOver(Delivery& delivery);

  const Settings settings_;
  const std::shared_ptr<const LogLevels> levels_;
  std::atomic<bool> isStopped_ = false;
  // A parcel's first frame counts as taken when it is packed, although JavaScript has yet to see it.
  std::atomic<bool> isTakenFrameUnseen_ = false;
  alignas(kCacheLineBytes) std::atomic<uint64_t> taken_ = 0;
  std::atomic<uint64_t> delivered_ = 0;  // The frames whose delivery is complete, also in JavaScript.

  alignas(kCacheLineBytes) mutable std::mutex mutex_;
  std::atomic<uint64_t> dropped_ = 0;
  uint64_t pushed_ = 0, knownTaken_ = 0;
  size_t heldBytes_ = 0;  // The bytes of the frames that are queued or being delivered.
  std::deque<Parcel> rounds_;
  Packer newest_;
  size_t newestFrames_ = 0;
  State state_ = State::Gone;
  std::condition_variable hasWork_, hasRoom_;
  std::thread thread_;
};

}  // namespace daqio::stream
