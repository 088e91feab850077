#pragma once

#include "capi/stream.h"

namespace daqio::capi {

// How the FCIO functions write to a Stream. Unlike tmio's, they let a slow reader hold them back even if the timeout
// is 0, and they refuse what a memory block has no room for before they write any of it.
class Output {
 public:
  // Throws if the stream is only open for reading.
  explicit Output(Stream& stream);

  static int timeoutFor(Stream& stream) {
    const int timeoutMs = stream.bytes().io_timeout_ms;
    return timeoutMs == 0 ? io::kForever : timeoutMs;
  }

  void writeTag(int tag);
  // The frame's last `zeros` bytes are not taken from `data`.
  void writeFrame(const void* data, size_t size, size_t zeros = 0);
  // In memory, goes back to the block's start.
  void flush();
  // Throws if a memory block cannot take this much more.
  void requireRoom(uint64_t size) const;

 private:
  void claimRoom(uint64_t size);

  Stream& stream_;
  ByteStream& bytes_;
  int timeoutMs_;
};

}  // namespace daqio::capi
