#include "rogue/stream/fifo.h"

#include <utility>

#include "io/error.h"

namespace daqio::stream {
namespace {

using namespace std::chrono_literals;
using Kind = Parcel::Kind;

// A Fifo without a maxDepth may not drop frames, so its senders must wait once it holds this much.
constexpr size_t kCrowdedBytes = 16 << 20;
constexpr size_t kRoundBytes = 192 << 10;
// After emptying the queue, the thread sleeps this long to let frames gather. Waking it for each frame would cost more
// than delivering the frame.
constexpr auto kNapTime = 100us;
constexpr auto kIdleTime = 200ms;

}  // namespace

void Fifo::process(const Frame& frame, Delivery& delivery) {
  std::unique_lock lock(mutex_);
  if (isFull()) {
    lock.unlock();
    dropped_++;
    return delivery.log("pyrogue.stream.Fifo", Level::Debug,
                        [&] { return "dropped a frame: " + std::to_string(settings_.maxDepth) + " are queued"; });
  }
  if (settings_.trimSize > 0 && frame.getPayload() > settings_.trimSize) {
    Frame trimmed = frame;
    trimmed.setPayload(settings_.trimSize);
    push(Kind::Frame, trimmed);
  } else {
    push(Kind::Frame, frame);
  }
  if (settings_.maxDepth == 0 && heldBytes_ > kCrowdedBytes) {
    const std::shared_ptr<Fifo> self = shared_from_this();
    if (std::ranges::find(delivery.crowded, self) == delivery.crowded.end()) delivery.crowded.push_back(self);
  }
}

bool Fifo::isFull() {
  // The other thread's counter is read only when the queue may be full, since sharing its cache line is slow.
  if (settings_.maxDepth == 0 || pushed_ - knownTaken_ < settings_.maxDepth) return false;
  knownTaken_ = taken_.load(std::memory_order_relaxed);
  return pushed_ - knownTaken_ >= settings_.maxDepth;
}

// The caller holds the mutex.
void Fifo::push(Kind kind, const Frame& frame) {
  if (isStopped_) return;
  if (state_ == State::Gone) {
    if (thread_.joinable()) thread_.join();
    thread_ = std::thread(&Fifo::work, this);
    state_ = State::Working;
  }
  const size_t before = newest_.size();
  newest_.add(kind, 0, frame);
  heldBytes_ += newest_.size() - before;
  if (kind == Kind::Frame) pushed_++;
  const bool isFilling = settings_.maxDepth > 0 && ++newestFrames_ > settings_.maxDepth / 4;
  if (newest_.size() >= kRoundBytes) rounds_.push_back(newest_.seal());
  const bool isUrgent = kind == Kind::Mark || isFilling || !rounds_.empty();
  if (state_ == State::Sleeping || (state_ == State::Napping && isUrgent)) {
    state_ = State::Working;
    hasWork_.notify_one();
  }
}

size_t Fifo::size() const {
  const std::lock_guard lock(mutex_);
  return pushed_ - taken_;
}

Parcel Fifo::takeParcel() {
  Parcel parcel = mailbox.take();
  if (parcel.size > 0) isTakenFrameUnseen_ = false;
  return parcel;
}

bool Fifo::mark() {
  const std::lock_guard lock(mutex_);
  // A frame counts as delivered only after its failure has been reported, so no failure is missed here.
  if (delivered_ == pushed_ || isStopped_) return false;
  push(Kind::Mark, Frame(Bytes()));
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
  rounds_.clear();
  newest_ = {};
  std::thread thread = std::move(thread_);
  lock.unlock();
  mailbox.close();
  hasWork_.notify_all();
  if (thread.joinable()) thread.join();
}

void Fifo::work() {
  Delivery delivery(*levels_, &isStopped_);
  try {
    for (Parcel round = nextRound(0); round.size > 0; round = nextRound(round.size)) forward(round, delivery);
  } catch (const Cancelled&) {
    // Only stop() cancels.
  }
}

Parcel Fifo::nextRound(size_t doneBytes) {
  std::unique_lock lock(mutex_);
  heldBytes_ -= doneBytes;
  if (heldBytes_ <= kCrowdedBytes / 2) hasRoom_.notify_all();
  const auto rest = [&](State state, std::chrono::microseconds time) {
    state_ = state;
    hasWork_.wait_for(lock, time, [&] { return state_ == State::Working || isStopped_; });
    state_ = State::Working;
  };
  const bool isFilling = settings_.maxDepth > 0 && newestFrames_ > settings_.maxDepth / 4;
  if (rounds_.empty() && doneBytes > 0 && !isFilling) rest(State::Napping, kNapTime);
  if (rounds_.empty() && newest_.size() == 0) rest(State::Sleeping, kIdleTime);
  if (!rounds_.empty()) {
    Parcel round = std::move(rounds_.front());
    rounds_.pop_front();
    return round;
  }
  newestFrames_ = 0;
  if (newest_.size() > 0) return newest_.seal();
  state_ = State::Gone;
  newest_ = {};  // This also frees the spare memory.
  return {};
}

void Fifo::forward(const Parcel& round, Delivery& delivery) {
  Packer& packer = delivery.packer;
  round.forEach([&](const Parcel::Entry& entry, Bytes payload) {
    if (entry.kind == Kind::Mark) {
      handOver(delivery);
      return packer.add(Kind::Mark);
    }
    const bool isFirstOfParcel = packer.size() == 0;
    isFirstOfParcel ? countTaken() : packer.add(Kind::Taken);
    try {
      sendFrame(Frame(payload, entry.meta), delivery);
    } catch (...) {
      delivery.depth = 0;
      packer.addProblem(Kind::Failure, std::current_exception());
    }
    if (isFirstOfParcel && packer.size() > 0) isTakenFrameUnseen_ = true;
    if (packer.hasProblem() || packer.size() >= kFullParcelBytes) handOver(delivery);
  });
  handOver(delivery);
  delivery.routes.clear();
  for (const std::shared_ptr<Fifo>& fifo : std::exchange(delivery.crowded, {})) {
    if (!isOnLoop) fifo->waitForRoom(delivery.wait);
  }
}

void Fifo::handOver(Delivery& delivery) {
  if (delivery.packer.size() > 0) {
    mailbox.post(delivery.packer);
    mailbox.waitUntilDone();
  }
  delivered_ = taken_.load();
}

}  // namespace daqio::stream
