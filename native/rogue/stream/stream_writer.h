#pragma once

#include "io/idle_timer.h"
#include "io/sink.h"
#include "rogue/stream/bandwidth.h"
#include "rogue/stream/slave.h"

namespace daqio::stream {

// Writes frames as records, on the thread of their sender. After a failed write every call but open() and the getters
// throws that failure, so that a file never has a hole.
class StreamWriter {
 public:
  // Writes its frames under one channel, or under their own if that is 0.
  class Channel final : public Slave {
   public:
    Channel(std::shared_ptr<StreamWriter> writer, uint8_t channel) : writer_(std::move(writer)), channel_(channel) {}

    // Unlike getFrameCount(), this counts a frame only once the writer has it, so that closing then loses nothing.
    uint64_t writtenCount() const { return writtenCount_; }

   private:
    void process(const Frame& frame, Delivery& delivery) override {
      writer_->write(frame, channel_, delivery);
      writtenCount_.fetch_add(1, std::memory_order_release);
    }

    std::atomic<uint64_t> writtenCount_ = 0;
    std::shared_ptr<StreamWriter> writer_;
    uint8_t channel_;
  };

  // Closes the file. It cannot report a failure, and does not wait for a slow peer.
  ~StreamWriter();

  // Closes first. With a `maxSize` the files are NAME.1, NAME.2 and so on. The timeout holds for later writes too.
  void open(const io::Peer& peer, io::Compression compression, io::Wait wait);
  void flush(io::Wait wait);
  void close(io::Wait wait);

  uint64_t getBandwidth() const { return bandwidth_.lastSecond(); }

  // Settings, which hold from the next frame on; `maxSize` from the next open().
  std::atomic<bool> isRaw = false, dropErrors = false;
  std::atomic<uint64_t> maxSize = 0, bufferSize = 256 << 10;
  // State, to be read only. Sizes count what is buffered too, and are those before compression.
  std::atomic<bool> isOpen = false, isLive = false;
  std::atomic<uint64_t> currentSize = 0, totalSize = 0, frameCount = 0;

 private:
  void write(const Frame& frame, uint8_t channel, Delivery& delivery);
  std::unique_lock<std::mutex> lock(io::Wait wait);
  template <class Work>
  void attempt(Work work);
  void openFile(io::Wait wait);
  void finishFile(io::Wait wait);
  void put(Bytes bytes, io::Wait wait);
  void writeBuffer(io::Wait wait);
  bool settleIfIdle();

  std::mutex mutex_;
  io::Peer peer_;
  io::Compression compression_ = io::Compression::None;
  int timeoutMs_ = io::kNaturalTimeout;
  uint64_t limit_ = 0;
  size_t segment_ = 0;
  std::unique_ptr<io::Sink> sink_;
  std::vector<uint8_t> buffer_;
  std::exception_ptr failure_;
  Bandwidth bandwidth_;
  std::unique_ptr<io::IdleTimer> idleTimer_;  // only for a file: a live peer gets each frame at once
};

}  // namespace daqio::stream
