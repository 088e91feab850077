#include "rogue/stream/fifo.h"

#include <utility>

#include "io/error.h"

namespace daqio::stream {
namespace {

using namespace std::chrono_literals;

// With no limit nothing may be dropped, so past this much the senders are held back.
constexpr size_t kCrowdedBytes = 16 << 20;
constexpr size_t kOverheadBytes = 192;
// What one round takes from the queue, and so the most that one parcel gets.
constexpr size_t kRoundBytes = 448 << 10;
constexpr auto kIdleTime = 200ms;

size_t costOf(const Frame& frame) { return frame.getSize() + kOverheadBytes; }

}  // namespace

void Fifo::process(const Frame& frame, Delivery& delivery) {
  for (size_t waiting = waiting_;;) {
    if (settings_.maxDepth > 0 && waiting >= settings_.maxDepth) {
      dropped_++;
      return delivery.log("pyrogue.stream.Fifo", Level::Debug,
                          [&] { return "dropped a frame: " + std::to_string(waiting) + " are queued"; });
    }
    if (waiting_.compare_exchange_weak(waiting, waiting + 1)) break;
  }
  try {
    push(keep(frame, delivery));
  } catch (...) {
    waiting_--;
    throw;
  }
  if (settings_.maxDepth == 0 && heldBytes_ > kCrowdedBytes) {
    const std::shared_ptr<Fifo> self = shared_from_this();
    if (std::ranges::find(delivery.crowded, self) == delivery.crowded.end()) delivery.crowded.push_back(self);
  }
}

Frame Fifo::keep(const Frame& frame, Delivery& delivery) const {
  if (settings_.noCopy && !frame.isLent()) return frame;
  const bool isTrimmed = !settings_.noCopy && settings_.trimSize > 0;
  const size_t size = isTrimmed ? std::min(frame.getPayload(), settings_.trimSize) : frame.getPayload();
  Frame copy = reqFrame(size, delivery);
  copy.meta = frame.meta;
  frame.forEachPiece([&](Bytes piece) { copy.append(piece); }, size);
  return copy;
}

void Fifo::push(Item item) {
  const std::lock_guard lock(mutex_);
  if (isStopped_) return;
  if (!isWorking_) {
    if (thread_.joinable()) thread_.join();
    thread_ = std::thread(&Fifo::work, this);
    isWorking_ = true;
  }
  if (item) {
    held_++;
    heldBytes_ += costOf(*item);
  }
  queue_.push_back(std::move(item));
  if (queue_.size() == 1) hasWork_.notify_one();
}

bool Fifo::mark() {
  // A failure is dealt with before its frame is let go, so none is missed here.
  if (held_ == 0 || isStopped_) return false;
  push(std::nullopt);
  return true;
}

void Fifo::waitForRoom(io::Wait wait) {
  std::unique_lock lock(mutex_);
  while (heldBytes_ > kCrowdedBytes / 2 && !isStopped_) {
    wait.throwIfCancelled();
    hasRoom_.wait_for(lock, 10ms);
  }
}

void Fifo::stop() {
  std::unique_lock lock(mutex_);
  isStopped_ = true;
  queue_.clear();
  std::thread thread = std::move(thread_);
  lock.unlock();
  mailbox.close();
  hasWork_.notify_all();
  if (thread.joinable()) thread.join();
}

void Fifo::work() {
  Delivery delivery(*levels_, &isStopped_);
  try {
    for (std::vector<Item> items; nextItems(items);) forward(items, delivery);
  } catch (const Cancelled&) {
    // Only stop() cancels.
  }
}

bool Fifo::nextItems(std::vector<Item>& items) {
  std::unique_lock lock(mutex_);
  hasWork_.wait_for(lock, kIdleTime, [&] { return !queue_.empty() || isStopped_; });
  isWorking_ = !queue_.empty();
  for (size_t bytes = 0; !queue_.empty() && bytes < kRoundBytes; queue_.pop_front()) {
    if (queue_.front()) bytes += costOf(*queue_.front());
    items.push_back(std::move(queue_.front()));
  }
  return isWorking_;
}

void Fifo::forward(std::vector<Item>& items, Delivery& delivery) {
  Packer& packer = delivery.packer;
  size_t frames = 0, bytes = 0;
  const auto letGo = [&] {
    if (packer.size() > 0) {
      mailbox.post(packer);
      mailbox.waitUntilDone();
    }
    held_ -= std::exchange(frames, 0);
    heldBytes_ -= std::exchange(bytes, 0);
  };
  for (Item& item : items) {
    if (!item) {
      letGo();
      packer.add(Parcel::Kind::Mark);
      continue;
    }
    packer.size() == 0 ? countTaken() : packer.add(Parcel::Kind::Taken);
    try {
      sendFrame(*item, delivery);
    } catch (...) {
      delivery.depth = 0;
      packer.addProblem(Parcel::Kind::Failure, std::current_exception());
    }
    frames++;
    bytes += costOf(*item);
    item.reset();
    if (packer.size() == 0 || packer.hasProblem()) letGo();
  }
  letGo();
  items.clear();
  hasRoom_.notify_all();
  delivery.routes.clear();
  for (const std::shared_ptr<Fifo>& fifo : std::exchange(delivery.crowded, {})) {
    if (!isOnLoop) fifo->waitForRoom(delivery.wait);
  }
}

}  // namespace daqio::stream
