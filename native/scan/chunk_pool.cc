#include "scan/chunk_pool.h"

namespace daqio::scan {
namespace {

// A thread searches at most this far for its first record. If it finds none, the caller's thread scans that stretch.
constexpr uint64_t kLongestSearchBytes = 8 << 20;

}  // namespace

ChunkPool::ChunkPool(const io::RandomAccess& file, const Plan& plan, const fcio::Decoder& known, uint64_t chunkBytes,
                     bool hasLargeRecords)
    : file_(file),
      plan_(plan),
      origin_(known.offset()),
      chunkBytes_(chunkBytes),
      stretchCount_(stretchOf(std::max(file.size(), origin_)) + 1),
      depth_(plan.threads + std::min(3 * plan.threads, 8u)),
      known_(known) {
  if (hasLargeRecords && !known.recovers()) scout_.emplace(file, known, fcio::Walker::kLargeForHeaders);
  const uint64_t count = plan.threads > 1 && stretchCount_ > 1 ? std::min<uint64_t>(plan.threads, stretchCount_) : 0;
  try {
    while (threads_.size() < count) threads_.emplace_back(&ChunkPool::work, this);
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started will do, even none.
  }
}

ChunkPool::~ChunkPool() {
  {
    const std::lock_guard lock(mutex_);
    isStopping_ = true;
  }
  hasRoom_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

uint64_t ChunkPool::endOfStretch(uint64_t offset) const { return origin_ + (stretchOf(offset) + 1) * chunkBytes_; }

std::unique_ptr<Chunk> ChunkPool::take(const fcio::Decoder& known, std::unique_ptr<Chunk>& spare, io::Wait wait) {
  const uint64_t stretch = stretchOf(known.offset());
  if (threads_.empty() || stretch >= stretchCount_) return nullptr;
  std::unique_lock lock(mutex_);
  known_ = known;
  nextStretch_ = std::max(nextStretch_, stretch);
  while (slots_.empty() ? nextStretch_ == stretch : slots_.front().stretch <= stretch) {
    if (slots_.empty() || !slots_.front().chunk) {
      hasChunk_.wait_for(lock, std::chrono::milliseconds(20));
      wait.throwIfCancelled();
      continue;
    }
    std::unique_ptr<Chunk> chunk = std::move(slots_.front().chunk);
    slots_.pop_front();
    hasRoom_.notify_one();
    const bool fits =
        chunk->start && chunk->start->offset() == known.offset() && chunk->start->parser().agreesWith(known.parser());
    if (fits) {
      if (spare) spares_.push_back(std::move(spare));
      return chunk;
    }
    spares_.push_back(std::move(chunk));
  }
  return nullptr;
}

// Runs under the lock, which the few small reads make bearable.
std::optional<fcio::Decoder> ChunkPool::scoutTo(uint64_t offset) {
  // With records smaller than this, walking through their headers is slower than searching for a mark.
  constexpr uint64_t kLeastBytesPerRecord = 4096;
  try {
    fcio::Record record;
    for (uint64_t left = 64 + chunkBytes_ / kLeastBytesPerRecord; left > 0; left--) {
      if (scout_->decoder().offset() >= offset && scout_->isAtMark()) return scout_->decoder();
      if (scout_->next(record, {0, &isStopping_}) != fcio::Outcome::Record) break;
    }
  } catch (const std::exception&) {
    // The thread that scans that record will report the error.
  }
  scout_.reset();
  return {};
}

void ChunkPool::work() {
  RowBuilder builder(plan_);
  std::optional<fcio::Walker> walker;
  std::unique_lock lock(mutex_);
  for (;;) {
    hasRoom_.wait(lock, [&] { return isStopping_ || (slots_.size() < depth_ && nextStretch_ < stretchCount_); });
    if (isStopping_) return;
    Slot& slot = slots_.emplace_back(Slot{nextStretch_++});
    const uint64_t begin = origin_ + slot.stretch * chunkBytes_, end = begin + chunkBytes_;
    const std::optional<fcio::Decoder> exact = known_.offset() >= begin ? known_
                                               : scout_                 ? scoutTo(begin)
                                                                        : std::nullopt;
    const fcio::Decoder from = exact.value_or(known_);
    if (spares_.empty()) spares_.push_back(std::make_unique<Chunk>());
    std::unique_ptr<Chunk> chunk = std::move(spares_.back());
    spares_.pop_back();
    lock.unlock();
    chunk->clear();
    try {
      walker ? walker->restore(from) : void(walker.emplace(file_, from, builder.largeBytes()));
      if (exact ? from.offset() < end : walker->findRecord(begin, std::min(end, begin + kLongestSearchBytes))) {
        builder.run(*walker, end, {0, &isStopping_}, *chunk);
      }
    } catch (const std::exception&) {
      // A chunk without a start is scanned again by the caller's thread, which then reports the failure.
      chunk->start.reset();
    }
    lock.lock();
    slot.chunk = std::move(chunk);
    if (&slot == &slots_.front()) hasChunk_.notify_one();
  }
}

}  // namespace daqio::scan
