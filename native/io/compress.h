#pragma once

#include "io/codec.h"
#include "io/page_buffer.h"
#include "io/sink.h"

namespace daqio::io {

// Runs an Encoder on the caller's thread, and writes what it gives to a sink.
class StreamEncoder {
 public:
  StreamEncoder(std::unique_ptr<Encoder> encoder, Sink& output) : encoder_(std::move(encoder)), output_(output) {}

  // Returns how many compressed bytes it wrote.
  size_t encode(Bytes bytes, Encoder::Mode mode, Wait wait) {
    size_t written = 0;
    for (bool isDone = false; !isDone;) {
      MutableBytes room = buffer_.bytes();
      isDone = encoder_->encode(bytes, room, mode);
      const Bytes made = buffer_.bytes().first(buffer_.size() - room.size());
      output_.write(made, wait);
      written += made.size();
    }
    return written;
  }

 private:
  std::unique_ptr<Encoder> encoder_;
  Sink& output_;
  PageBuffer buffer_{256 << 10};
};

// Writes zstd's seekable format, with a checksum in each frame. The bytes do not depend on `threads`.
std::unique_ptr<Sink> seekableZstdSink(std::unique_ptr<Sink> output, unsigned threads);

}  // namespace daqio::io
