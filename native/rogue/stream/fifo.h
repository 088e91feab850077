#pragma once

#include <deque>
#include <optional>
#include <thread>

#include "rogue/stream/mailbox.h"
#include "rogue/stream/master.h"

namespace daqio::stream {

// Queues frames, and forwards them from a thread of its own, which exists only while there is work.
// Its owner must call stop(), so that the last reference never goes on that thread.
class Fifo final : public Stage, public std::enable_shared_from_this<Fifo> {
 public:
  struct Settings {
    size_t maxDepth = 0;  // 0 for no limit
    size_t trimSize = 0;
    bool noCopy = false;
    uint32_t id = 0;  // names it in Parcel::Kind::Crowded
  };

  Fifo(Settings settings, std::shared_ptr<const LogLevels> levels, std::function<void()> ring)
      : mailbox(std::move(ring)), settings_(settings), levels_(std::move(levels)) {}
  ~Fifo() override { stop(); }

  // Asks for a Parcel::Kind::Mark once all that it holds now has been delivered. False, and no mark, if that is
  // nothing.
  bool mark();
  // Waits until a Fifo that was crowded has room again.
  void waitForRoom(io::Wait wait);
  // Ends the thread for good, and drops what is queued.
  void stop();

  // A frame waits until its delivery starts. In JavaScript that is at a Parcel::Kind::Taken, which then calls this.
  void countTaken() { waiting_--; }
  size_t size() const { return waiting_; }
  uint64_t dropCnt() const { return dropped_; }
  uint32_t id() const { return settings_.id; }
  void clearCnt() { dropped_ = 0; }

  Mailbox mailbox;
  // Its frames may come back to it, so it must not wait for another Fifo's room.
  std::atomic<bool> isOnLoop = false;

 private:
  using Item = std::optional<Frame>;  // none for a mark

  void process(const Frame& frame, Delivery& delivery) override;
  Frame keep(const Frame& frame, Delivery& delivery) const;
  void push(Item item);
  void work();
  bool nextItems(std::vector<Item>& items);
  void forward(std::vector<Item>& items, Delivery& delivery);

  const Settings settings_;
  const std::shared_ptr<const LogLevels> levels_;
  std::atomic<size_t> waiting_ = 0;
  std::atomic<size_t> held_ = 0, heldBytes_ = 0;  // until their delivery is over, JavaScript's part included
  std::atomic<uint64_t> dropped_ = 0;
  std::atomic<bool> isStopped_ = false;
  std::mutex mutex_;
  std::condition_variable hasWork_, hasRoom_;
  std::deque<Item> queue_;
  bool isWorking_ = false;
  std::thread thread_;
};

}  // namespace daqio::stream
