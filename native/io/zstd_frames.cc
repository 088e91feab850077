#include "io/zstd_frames.h"

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>

namespace daqio::io {

Bytes FrameFinder::bytesAt(uint64_t offset, size_t count) {
  if (offset < cachedFrom_ || offset + count > cachedFrom_ + cachedCount_) {
    cachedCount_ = 0;
    cachedCount_ = file_.readAt(offset, cache_);
    cachedFrom_ = offset;
  }
  const Bytes rest = Bytes(cache_).first(cachedCount_).subspan(offset - cachedFrom_);
  return rest.first(std::min(rest.size(), count));
}

ZstdFrame FrameFinder::frameAt(uint64_t offset, uint64_t limit) {
  using State = ZstdFrame::State;
  constexpr size_t kBlockHeaderBytes = 3, kChecksumBytes = 4;
  enum BlockType { kStored, kRepeatedByte, kCompressed, kReserved };

  ZstdFrame frame;
  const auto ended = [&](State state) { return frame.state = state, frame; };
  const Bytes start = bytesAt(offset, ZSTD_FRAMEHEADERSIZE_MAX);
  ZSTD_FrameHeader header;
  if (const size_t result = ZSTD_getFrameHeader(&header, start.data(), start.size()); result != 0) {
    return ended(ZSTD_isError(result) ? State::Damaged : State::Truncated);
  }
  const bool isSkippable = header.frameType == ZSTD_skippableFrame;
  frame.packedBytes = isSkippable ? ZSTD_SKIPPABLEHEADERSIZE + header.frameContentSize : header.headerSize;
  if (header.frameContentSize != ZSTD_CONTENTSIZE_UNKNOWN)
    frame.contentBytes = isSkippable ? 0 : header.frameContentSize;
  for (bool isLast = isSkippable;;) {
    if (std::max(frame.packedBytes, frame.contentBytes.value_or(frame.contentBound)) > limit)
      return ended(State::TooLarge);
    if (isLast) break;
    const Bytes bytes = bytesAt(offset + frame.packedBytes, kBlockHeaderBytes);
    if (bytes.size() < kBlockHeaderBytes) return ended(State::Truncated);
    const auto word = static_cast<uint32_t>(bytes[0] | bytes[1] << 8 | bytes[2] << 16);
    const uint32_t type = word >> 1 & 3, size = word >> 3;
    if (type == kReserved || size > ZSTD_BLOCKSIZE_MAX) return ended(State::Damaged);
    isLast = word & 1;
    frame.packedBytes += kBlockHeaderBytes + (type == kRepeatedByte ? 1 : size);
    frame.contentBound += type == kCompressed ? header.blockSizeMax : size;
    if (isLast && header.checksumFlag) frame.packedBytes += kChecksumBytes;
  }
  if (frame.contentBytes > frame.contentBound) return ended(State::Damaged);
  return ended(bytesAt(offset + frame.packedBytes - 1, 1).empty() ? State::Truncated : State::Whole);
}

}  // namespace daqio::io
