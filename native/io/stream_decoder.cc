#include "io/stream_decoder.h"

#include "io/decompress.h"

namespace daqio::io {
namespace {

constexpr size_t kPackedReadBytes = 128 << 10;

std::unique_ptr<Decoder> decoderFor(Compression compression, const std::string& path) {
  switch (compression) {
    case Compression::Gzip:
      return gzipDecoder();
    case Compression::Zstd:
      return zstdDecoder();
    case Compression::Bzip2:
      return bzip2Decoder(path);
    case Compression::Xz:
      return xzDecoder(path);
    case Compression::Auto:
    case Compression::None:
      break;
  }
  throw std::logic_error("there is nothing to decompress");
}

}  // namespace

StreamDecoder::StreamDecoder(Source& input, Compression compression)
    : input_(input),
      compression_(compression),
      decoder_(decoderFor(compression, input.name())),
      buffer_(kPackedReadBytes) {}

ReadResult StreamDecoder::decode(MutableBytes into, Wait wait) {
  for (;;) {
    wait.throwIfCancelled();
    const bool wasBetweenFrames = isBetweenFrames();
    if (wasBetweenFrames) {
      frameStart_ = offset();
      frameContentBytes_ = 0;
    }
    MutableBytes room = into;
    problem_ = decoder_->decode(held_, room);
    const size_t made = into.size() - room.size();
    frameContentBytes_ += made;
    if (made > 0 || !problem_.cause.empty() || (isBetweenFrames() && !wasBetweenFrames)) return {Flow::Data, made};
    if (!held_.empty()) continue;
    if (const Flow flow = readMore(wait); flow != Flow::Data) return {flow};
  }
}

Flow StreamDecoder::readMore(Wait wait) {
  if (!held_.empty()) std::memmove(buffer_.data(), held_.data(), held_.size());
  held_ = buffer_.bytes().first(held_.size());
  const ReadResult result = input_.read(buffer_.bytes().subspan(held_.size()), wait);
  held_ = buffer_.bytes().first(held_.size() + result.bytes);
  readTo_ += result.bytes;
  return result.flow;
}

void StreamDecoder::restart() {
  if (!isBetweenFrames() || !problem_.cause.empty()) decoder_ = decoderFor(compression_, input_.name());
  problem_ = {};
}

void StreamDecoder::jumpTo(uint64_t offset) {
  restart();
  input_.randomAccess()->seek(offset);
  held_ = {};
  readTo_ = frameStart_ = offset;
  frameContentBytes_ = 0;
}

bool StreamDecoder::findFrame(Wait wait) {
  // No frame with content is shorter, and every format's magic number fits in this.
  constexpr size_t kLeastFrameBytes = 10;
  for (;;) {
    wait.throwIfCancelled();
    for (; held_.size() >= kLeastFrameBytes; held_ = held_.subspan(1)) {
      if (offset() > frameStart_ && recogniseCompression(held_) == compression_) return restart(), true;
    }
    const Flow flow = readMore(wait);
    if (flow == Flow::Timeout) return false;
    if (flow == Flow::End) return held_ = {}, restart(), true;
  }
}

}  // namespace daqio::io
