#include "io/seekable_content.h"

#include <algorithm>

#include "io/file_cursor.h"

namespace daqio::io {
namespace {

constexpr size_t kCachedBlockBytes = 256 << 10, kCachedBlocks = 32;
// A step forward of up to this size decompresses what lies between, and so keeps the threads that work ahead.
constexpr uint64_t kNearStepBytes = 4 << 20;

}  // namespace

SeekableContent::SeekableContent(Source& input, FrameIndex& index, Decompressor& reader, unsigned threads)
    : input_(std::make_unique<FileCursor>(*input.randomAccess(), input.name())),
      index_(index),
      reader_(reader),
      decompressor_(*input_, Compression::Zstd, &index) {
  decompressor_.setThreads(threads);
}

size_t SeekableContent::readAt(uint64_t offset, MutableBytes into) const {
  const std::lock_guard lock(mutex_);
  size_t done = 0;
  try {
    for (Bytes bytes; done < into.size() && !(bytes = bytesAt(offset + done)).empty();) {
      const size_t count = std::min(bytes.size(), into.size() - done);
      copyBytes(&into[done], bytes.first(count));
      done += count;
    }
  } catch (const DataError&) {
    if (done == 0) throw;
  }
  return done;
}

Bytes SeekableContent::bytesAt(uint64_t offset) const {
  for (const Block& block : blocks_) {
    if (offset - block.offset < block.size)
      return block.buffer.bytes().first(block.size).subspan(offset - block.offset);
  }
  if (blocks_.size() < kCachedBlocks) blocks_.push_back({PageBuffer(kCachedBlockBytes)});
  blocks_.splice(blocks_.begin(), blocks_, std::prev(blocks_.end()));
  Block& block = blocks_.front();
  block.size = 0;
  block.offset = offset;
  decompressor_.seek(offset, kNearStepBytes);
  block.size = decompressor_.read(block.buffer.bytes(), {0}).bytes;
  return block.buffer.bytes().first(block.size);
}

}  // namespace daqio::io
