#pragma once

#include "io/codec.h"
#include "io/page_buffer.h"

namespace daqio::io {

// Decodes the compressed bytes of any source in order, and keeps track of where it is in them.
class StreamDecoder {
 public:
  StreamDecoder(Source& input, Compression compression);

  // Waits only if it has nothing to give. Flow::Data comes with no bytes at the end of a frame and at a problem().
  ReadResult decode(MutableBytes into, Wait wait);
  // Why the current frame cannot be decoded any further. Its cause is empty if there is no problem.
  const Decoder::Problem& problem() const { return problem_; }
  bool isBetweenFrames() const { return decoder_->isBetweenFrames(); }

  // In the input: the next byte to decode, and the start of the current frame.
  uint64_t offset() const { return readTo_ - held_.size(); }
  uint64_t frameStart() const { return frameStart_; }
  // How much content the current frame has given.
  uint64_t frameContentBytes() const { return frameContentBytes_; }
  // How many compressed bytes have been read and not decoded.
  size_t heldBytes() const { return held_.size(); }

  // Goes on at the start of a frame. The input must have random access.
  void jumpTo(uint64_t offset);
  // After a problem, passes over the input up to the next frame, or else to the end. False at a timeout.
  bool findFrame(Wait wait);

 private:
  Flow readMore(Wait wait);
  void restart();

  Source& input_;
  const Compression compression_;
  std::unique_ptr<Decoder> decoder_;
  Decoder::Problem problem_;
  PageBuffer buffer_;
  Bytes held_;  // the part of buffer_ that has not been decoded
  uint64_t readTo_ = 0, frameStart_ = 0, frameContentBytes_ = 0;
};

}  // namespace daqio::io
