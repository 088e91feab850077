#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "io/bytes.h"

namespace daqio::stream {

// The settings with which a slave allocates requested frames, and the count of those in use. Frames share ownership of
// it, since they may outlive the slave.
struct Pool {
  std::atomic<size_t> fixedSize = 0;  // The size of each buffer. With 0, a frame has one buffer of the requested size.
  std::atomic<uint64_t> allocCount = 0, allocBytes = 0;
};

// The memory of one frame, as buffers of equal size. Their pool counts them as in use while this object exists.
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
