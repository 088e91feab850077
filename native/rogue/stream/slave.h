#pragma once

#include <mutex>
#include <string>

#include "rogue/stream/delivery.h"

namespace daqio::stream {

// Takes frames, from any number of threads at once. This base class only counts them.
class Slave {
 public:
  Slave() = default;
  Slave(const Slave&) = delete;
  virtual ~Slave() = default;

  void acceptFrame(const Frame& frame, Delivery& delivery) {
    frameCount_.fetch_add(1, std::memory_order_relaxed);
    byteCount_.fetch_add(frame.getPayload(), std::memory_order_relaxed);
    if (isDebugging_.load(std::memory_order_relaxed)) describe(frame, delivery);
    process(frame, delivery);
  }

  // An empty frame with room for `size` bytes.
  Frame acceptReq(size_t size) const { return Frame(std::make_shared<Buffers>(pool_, size)); }
  Pool& pool() const { return *pool_; }

  // Logs each frame with its first `maxBytes`, under the logger `name`; 0 ends that.
  void setDebug(size_t maxBytes, std::string name);
  uint64_t getFrameCount() const { return frameCount_; }
  uint64_t getByteCount() const { return byteCount_; }

 protected:
  virtual void process(const Frame&, Delivery&) {}

 private:
  void describe(const Frame& frame, Delivery& delivery);

  std::atomic<uint64_t> frameCount_ = 0, byteCount_ = 0;
  std::atomic<bool> isDebugging_ = false;
  std::shared_ptr<Pool> pool_ = std::make_shared<Pool>();
  std::mutex debugMutex_;
  size_t debugBytes_ = 0;
  std::string debugName_;
};

// Where frames leave for JavaScript, which sends them on in the name of the master `target`.
class Outlet final : public Slave {
 public:
  explicit Outlet(uint32_t target) : target_(target) {}

 private:
  void process(const Frame& frame, Delivery& delivery) override {
    if (&frame == delivery.original) return delivery.packer.add(Parcel::Kind::Original, target_);
    delivery.packer.add(Parcel::Kind::Frame, target_, frame);
  }

  uint32_t target_;
};

}  // namespace daqio::stream
