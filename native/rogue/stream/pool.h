#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "io/bytes.h"

namespace daqio::stream {

// How a slave serves frames, and what it has out. Frames share it, since they may outlive the slave.
struct Pool {
  std::atomic<size_t> fixedSize = 0;  // of each buffer; 0 gives one buffer of the size that was asked for
  std::atomic<uint64_t> allocCount = 0, allocBytes = 0;
};

// The memory of one frame: buffers of equal size, which count as out of their pool for as long as this lives.
class Buffers {
 public:
  Buffers(std::shared_ptr<Pool> pool, size_t size) : pool_(std::move(pool)) {
    const size_t fixed = pool_->fixedSize;
    each_ = fixed > 0 ? fixed : size;
    while (this->size() < size) buffers_.push_back(std::unique_ptr<uint8_t[]>(new uint8_t[each_]));
    pool_->allocCount += count();
    pool_->allocBytes += this->size();
  }
  Buffers(const Buffers&) = delete;
  ~Buffers() {
    pool_->allocCount -= count();
    pool_->allocBytes -= size();
  }

  size_t count() const { return buffers_.size(); }
  size_t size() const { return each_ * count(); }
  // From `offset`, which is below size(), to the end of its buffer.
  MutableBytes at(size_t offset) const { return {&buffers_[offset / each_][offset % each_], each_ - offset % each_}; }

 private:
  std::shared_ptr<Pool> pool_;
  size_t each_;
  std::vector<std::unique_ptr<uint8_t[]>> buffers_;
};

}  // namespace daqio::stream
