#include "rogue/stream/block_pool.h"

#include <bit>

namespace daqio::stream {
namespace {

// This is about as much as one garbage collection returns to the pool.
constexpr size_t kMostSpareBytes = 64 << 20;

}  // namespace

BlockPool::Block BlockPool::take(size_t size) {
  size = std::bit_ceil(size);
  Spare spare{nullptr, size};
  {
    const std::lock_guard lock(mutex_);
    for (size_t i = spares_.size(); i-- > 0 && !spare.memory;) {
      if (spares_[i].size != size) continue;
      spare = std::move(spares_[i]);
      spares_.erase(spares_.begin() + static_cast<std::ptrdiff_t>(i));
      spareBytes_ -= size;
    }
  }
  const auto giveBack = [home = weak_from_this(), size](uint8_t* memory) {
    Spare returned{std::unique_ptr<uint8_t[]>(memory), size};
    if (const auto pool = home.lock()) pool->keep(std::move(returned));
  };
  return {{spare.memory ? spare.memory.release() : new uint8_t[size], giveBack}, size};
}

void BlockPool::keep(Spare spare) noexcept {
  const std::lock_guard lock(mutex_);
  if (spareBytes_ + spare.size > kMostSpareBytes) return;
  try {
    spares_.push_back(std::move(spare));
    spareBytes_ += spares_.back().size;
  } catch (const std::bad_alloc&) {
    // The block is freed instead.
  }
}

}  // namespace daqio::stream
