#pragma once

#include <exception>

#include "io/sink.h"

namespace daqio::capi {

// A stream that is written by tags and frames, through a buffer or straight into the caller's block of memory.
// Once a write to a sink has failed the stream may stand inside a record, so every later call fails too.
class Output {
 public:
  Output(std::unique_ptr<io::Sink> sink, size_t bufferBytes);
  explicit Output(MutableBytes block) : buffer_(block) {}

  void writeProtocolHeader(io::Wait wait);
  void writeTag(int32_t tag, io::Wait wait) { writeWord(-tag, wait); }
  // The frame's last `zeros` bytes are not taken from `data`.
  void writeFrame(const void* data, size_t size, io::Wait wait, size_t zeros = 0);
  // In memory, goes back to the block's start.
  void flush(io::Wait wait);
  void close(io::Wait wait);

  // Throws if a block of memory cannot take this much more.
  void requireRoom(uint64_t size) const;
  bool isMemory() const { return !sink_; }
  void setBlock(MutableBytes block);
  uint64_t writtenBytes() const { return writtenBytes_; }

 private:
  void writeWord(int32_t word, io::Wait wait) { append({reinterpret_cast<const uint8_t*>(&word), 4}, wait); }
  void append(Bytes bytes, io::Wait wait);
  void drain(io::Wait wait);
  template <class Work>
  void remembering(Work work);

  std::unique_ptr<io::Sink> sink_;
  std::unique_ptr<uint8_t[]> ownBuffer_;
  MutableBytes buffer_;
  size_t used_ = 0;
  uint64_t writtenBytes_ = 0;
  std::exception_ptr failure_;
};

}  // namespace daqio::capi
