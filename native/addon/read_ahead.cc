#include "addon/read_ahead.h"

#include <bit>
#include <system_error>

namespace daqio::addon {
namespace {

using namespace std::chrono_literals;

// Handing a block from one thread to another takes a few microseconds, which this size hides.
constexpr size_t kPreloadBytes = 1 << 20;
// With no helper, an asynchronous loop changes threads for each block, which takes longer than reading a usual one.
constexpr size_t kAsyncBlockBytes = 2 << 20;
// All blocks that are ahead of the caller should fit the processor's last cache.
constexpr size_t kBytesAhead = 8 << 20;
constexpr size_t kLeastDepth = 3, kMostDepth = 8;
// Several blocks of larger records would take too much memory.
constexpr uint64_t kLargestRecordAhead = 8 << 20;
// In usual blocks: no thread starts before this much has been read, or if less than that is left.
constexpr uint64_t kBlocksBeforeStart = 4, kBlocksLeftAtStart = 12;
// A reader that is left open and unused should not keep its threads.
constexpr auto kHelperPatience = 1s;

unsigned helpersFor(unsigned threads) {
  if (threads != io::kAllCores) return std::min<unsigned>(threads - 1, kMostDepth / 2);
  // On one core a helper still hides the waits for a disk.
  return std::thread::hardware_concurrency() >= 4 ? 2 : 1;
}

}  // namespace

ReadAhead::ReadAhead(BlockFiller& filler, size_t blockBytes, unsigned threads)
    : filler_(filler),
      hasOwnBlockSize_(blockBytes > 0),
      usualBytes_(blockBytes ? std::max<size_t>(blockBytes, 64) : io::kBlockBytes),
      preloadBytes_(blockBytes ? usualBytes_ : kPreloadBytes),
      helperCount_(filler.window().source().isStream() ? 0 : helpersFor(threads)) {
  restart();
}

size_t ReadAhead::blockBytes() const { return mode_ == Mode::Preload ? plan().bestBlockBytes() : inOrderBytes_; }

size_t ReadAhead::depth() const {
  return mode_ == Mode::OnDemand ? 1 : std::clamp(kBytesAhead / blockBytes(), kLeastDepth, kMostDepth);
}

ReadAhead::Wish ReadAhead::wish() {
  const Lock lock(mutex_);
  const auto held = static_cast<size_t>(std::popcount(heldSlots_));
  const bool needsNoMore = mode_ == Mode::Preload && hasPlannedAll_;
  return {heldSlots_, needsNoMore ? 0 : depth() - std::min(depth(), held), blockBytes()};
}

void ReadAhead::offer(unsigned slot, MutableBytes block) {
  {
    const Lock lock(mutex_);
    if (slot >= kSlots || (heldSlots_ >> slot & 1)) throw std::logic_error("the slot is not free");
    if (block.size() <= BlockPlan::kAlignment) return;
    slots_[slot] = {block};
    heldSlots_ |= 1u << slot;
    free_.push_back(slot);
  }
  hasProgressed_.notify_one();
}

void ReadAhead::next(FilledBlock& filled, std::optional<io::Wait> wait) {
  Lock lock(mutex_);
  if (filled.table.size() > 0) spareTables_.push_back(std::move(filled.table));
  filled = {};
  if (wait) produce(lock, 1, *wait);
  startHelpers();
  if (filled_.empty()) {
    filled.status = wait ? FillStatus::WantsBlock : FillStatus::Starved;
    return;
  }
  filled = std::move(filled_.front());
  filled_.pop_front();
  if (filled.hasEntries) {
    heldSlots_ &= ~(1u << filled.slot);
  } else {
    // No block will be offered for this one, and a helper may be waiting for room in the queue.
    hasProgressed_.notify_one();
  }
  if (filled.failure) std::rethrow_exception(filled.failure);
}

void ReadAhead::prepare(io::Wait wait) {
  Lock lock(mutex_);
  if (helperCount_ == 0 && !hasOwnBlockSize_ && !filler_.window().source().isStream()) {
    filler_.window().setBlockBytes(usualBytes_ = kAsyncBlockBytes);
  }
  produce(lock, (depth() + 1) / 2, wait);
}

void ReadAhead::produce(Lock& lock, size_t count, io::Wait wait) {
  follows_ = wait.withDefault(0).timeoutMs != 0;
  if (follows_ && mode_ == Mode::InOrder) mode_ = Mode::OnDemand;
  while (filled_.size() < count) {
    wait.throwIfCancelled();
    startHelpers();
    if (work(lock, &wait)) continue;
    if (!filled_.empty() || (!isFilling_ && loading_ == 0)) return;
    awaitProgress(lock);
  }
}

void ReadAhead::awaitProgress(Lock& lock) {
  const uint32_t seen = progress_;
  // The wait is usually shorter than the time that it takes to wake a thread.
  lock.unlock();
  const auto end = std::chrono::steady_clock::now() + 200us;
  while (progress_ == seen && std::chrono::steady_clock::now() < end) std::this_thread::yield();
  lock.lock();
  hasProgressed_.wait_for(lock, 20ms, [&] { return progress_ != seen; });
}

void ReadAhead::announceProgress() {
  progress_++;
  hasProgressed_.notify_all();
}

void ReadAhead::startHelpers() {
  if (mode_ == Mode::OnDemand) return;
  helpers_.remove_if([](Helper& helper) {
    if (helper.hasEnded) helper.thread.join();
    return helper.hasEnded;
  });
  while (helpers_.size() < (mode_ == Mode::Preload ? helperCount_ : std::min(helperCount_, 1u))) {
    Helper& helper = helpers_.emplace_back();
    try {
      helper.thread = std::thread(&ReadAhead::help, this, std::ref(helper));
    } catch (const std::system_error&) {
      // The system allows no more threads. The caller can do all the work.
      helpers_.pop_back();
      helperCount_ = static_cast<unsigned>(helpers_.size());
    }
  }
}

void ReadAhead::help(Helper& helper) {
  Lock lock(mutex_);
  while (!isPaused_) {
    if (!work(lock, nullptr) && hasProgressed_.wait_for(lock, kHelperPatience) == std::cv_status::timeout) break;
  }
  helper.hasEnded = true;
}

void ReadAhead::pause() {
  Lock lock(mutex_);
  isPaused_ = true;
  std::list<Helper> helpers = std::exchange(helpers_, {});
  lock.unlock();
  hasProgressed_.notify_all();
  for (Helper& helper : helpers) helper.thread.join();
  isPaused_ = false;
}

void ReadAhead::restart() {
  stopPreloading();
  for (const FilledBlock& filled : filled_) {
    if (filled.hasEntries) free_.push_back(filled.slot);
  }
  filled_.clear();
  startOffset_ = filler_.window().offset();
  sizes_.skipTo(startOffset_);
  chooseMode();
}

// Does one piece of work, if there is any. `callersWait` is null on a helper.
bool ReadAhead::work(Lock& lock, const io::Wait* callersWait) {
  const bool mayFill = !isFilling_ && filled_.size() < kMostDepth;
  if (mode_ == Mode::Preload) {
    dropFreeBlocksBelow(plan().leastBlockBytes());
    if (mayFill && !preloads_.empty() && slots_[preloads_.front()].isLoaded) {
      fillPreloaded(lock);
    } else if (!hasPlannedAll_ && !free_.empty()) {
      load(lock);
    } else {
      return false;
    }
    return true;
  }
  if (!mayFill || free_.empty() || (mode_ == Mode::OnDemand && !(callersWait && filled_.empty()))) return false;
  fillInOrder(lock, callersWait);
  return true;
}

void ReadAhead::load(Lock& lock) {
  const unsigned index = free_.front();
  free_.pop_front();
  preloads_.push_back(index);
  Slot& slot = slots_[index];
  slot = {slot.block, plan().after(plannedEnd_, slot.block)};
  plannedEnd_ = slot.read.offset + slot.read.size;
  const io::RandomAccess& file = *file_;
  loading_++;
  lock.unlock();
  size_t loaded = 0;
  try {
    loaded = file.readAt(slot.read.offset, slot.block.subspan(slot.read.start, slot.read.size));
  } catch (const SystemError&) {
    // The caller reads this part again when it gets here, and so meets the error after the records before it.
  }
  lock.lock();
  loading_--;
  slot.loadedBytes = loaded;
  slot.isLoaded = true;
  if (slot.isUnwanted) {
    free_.push_back(index);
  } else if (loaded < slot.read.size) {
    hasPlannedAll_ = true;
  }
  announceProgress();
}

void ReadAhead::fillPreloaded(Lock& lock) {
  const unsigned index = preloads_.front();
  const Slot& slot = slots_[index];
  const BlockPlan::Read read = slot.read;
  const uint64_t offset = filler_.window().offset(), heldEnd = offset + filler_.window().bytes().size();
  const uint64_t loadedEnd = read.offset + slot.loadedBytes;
  const bool followsOn = offset + read.start >= read.offset && heldEnd >= read.offset && heldEnd < loadedEnd;
  if (!followsOn) {
    sizes_.distrustPeriod();
    stopPreloading();
    return announceProgress();
  }
  preloads_.pop_front();
  const bool isLast = slot.loadedBytes < read.size;
  FilledBlock filled = fill(lock, index, read.start + offset - read.offset, loadedEnd - offset, {});
  // Anything unusual, such as a record that is larger than a block, is left to fillInOrder().
  const bool goesOn = filled.status == FillStatus::Records && !isLast && sizes_.largest() <= kLargestRecordAhead &&
                      filler_.wantsAllBytes();
  if (!goesOn) stopPreloading();
  deliver(std::move(filled));
}

void ReadAhead::fillInOrder(Lock& lock, const io::Wait* callersWait) {
  const unsigned index = free_.front();
  free_.pop_front();
  const size_t start = BlockPlan::placeFor(filler_.window().offset(), slots_[index].block);
  FilledBlock filled = fill(lock, index, start, 0, callersWait ? *callersWait : io::Wait{.cancel = &isPaused_});
  const FillStatus status = filled.status;
  if (status == FillStatus::Records) {
    chooseMode();
  } else if (status == FillStatus::WantsBlock) {
    inOrderBytes_ = filled.wantedBytes + BlockPlan::kAlignment;
    if (filled.wantedBytes > kLargestRecordAhead) mode_ = Mode::OnDemand;
  } else {
    mode_ = Mode::OnDemand;
    // The file may have grown by the time the caller gets here, so the caller will look for itself.
    const bool isStop = status == FillStatus::End || status == FillStatus::Timeout;
    if (isStop && !callersWait && filled.damage.empty()) filled.status = FillStatus::Starved;
  }
  deliver(std::move(filled));
  if (status == FillStatus::WantsBlock) dropFreeBlocksBelow(inOrderBytes_);
}

FilledBlock ReadAhead::fill(Lock& lock, unsigned slot, size_t start, size_t preloaded, io::Wait wait) {
  FilledBlock filled{.slot = slot, .start = start};
  if (!spareTables_.empty()) {
    filled.table = std::move(spareTables_.back());
    spareTables_.pop_back();
  }
  const MutableBytes block = slots_[slot].block.subspan(start);
  if (mode_ != Mode::OnDemand) filled.records = block.data();
  RecordSizes sizes = sizes_;
  sizes.fade();
  isFilling_ = true;
  lock.unlock();
  try {
    filler_.fill(block, preloaded, wait, filled, sizes);
  } catch (const Cancelled&) {
    // The window has kept what was read. produce() throws this again if it was meant for the caller.
  } catch (...) {
    filled.failure = std::current_exception();
  }
  lock.lock();
  isFilling_ = false;
  sizes_ = sizes;
  return filled;
}

void ReadAhead::deliver(FilledBlock filled) {
  if (!filled.hasEntries) free_.push_front(filled.slot);
  if (filled.failure || (filled.status != FillStatus::Starved && filled.status != FillStatus::WantsBlock)) {
    filled_.push_back(std::move(filled));
  } else {
    spareTables_.push_back(std::move(filled.table));
  }
  announceProgress();
}

void ReadAhead::chooseMode() {
  const uint64_t offset = filler_.window().offset();
  file_ = filler_.plainFile();
  const uint64_t left = file_ ? std::max(file_->size(), offset) - offset : UINT64_MAX / 2;
  // A small file's block would be most of the cost of opening it.
  const uint64_t best = std::max<uint64_t>(usualBytes_, std::min(sizes_.largest(), kLargestRecordAhead) + (8 << 10));
  inOrderBytes_ = std::min(best, left + 64) + BlockPlan::kAlignment;

  const bool paysOff = offset - startOffset_ >= kBlocksBeforeStart * usualBytes_ &&
                       left >= kBlocksLeftAtStart * usualBytes_ && sizes_.largest() <= kLargestRecordAhead;
  if (helperCount_ == 0 || !paysOff || !filler_.mayRunAhead()) {
    mode_ = Mode::OnDemand;
  } else if (file_ && filler_.wantsAllBytes()) {
    mode_ = Mode::Preload;
    plannedEnd_ = offset;
    hasPlannedAll_ = false;
  } else {
    mode_ = follows_ ? Mode::OnDemand : Mode::InOrder;
  }
}

void ReadAhead::stopPreloading() {
  for (const unsigned index : std::exchange(preloads_, {})) {
    slots_[index].isUnwanted = true;
    if (slots_[index].isLoaded) free_.push_back(index);
  }
  mode_ = Mode::OnDemand;
}

void ReadAhead::dropFreeBlocksBelow(size_t bytes) {
  std::erase_if(free_, [&](unsigned index) {
    const bool isTooSmall = slots_[index].block.size() < bytes;
    if (isTooSmall) heldSlots_ &= ~(1u << index);
    return isTooSmall;
  });
}

}  // namespace daqio::addon
