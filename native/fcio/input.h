#pragma once

#include <vector>

#include "io/source.h"

namespace daqio::fcio {

// The parser sees its input through one of these two, with offsets counted from the start of a record.

// What follows the bytes at hand.
enum class Ending {
  More,   // unknown: the parser asks for more wherever it would make a difference
  Pause,  // nothing for now: a record with all its known frames is delivered
  End,    // nothing: optional frames may be missing too
};

// Bytes in memory.
class HeldInput {
 public:
  explicit HeldInput(Bytes bytes) : bytes_(bytes) {}

  uint64_t size() const { return bytes_.size(); }
  const uint8_t* at(uint32_t offset, uint32_t) const { return bytes_.data() + offset; }
  void expectStride(uint32_t) const {}

 private:
  Bytes bytes_;
};

// A file, of which only the places that are looked at are read, so that samples can be stepped over.
class FileInput {
 public:
  FileInput(const io::RandomAccess& file, std::string name);

  void startAt(uint64_t offset);
  uint64_t size() const { return fileSize_ > start_ ? fileSize_ - start_ : 0; }

  // Valid until the next call. Throws DataError if the file has been truncated since it was opened.
  const uint8_t* at(uint32_t offset, uint32_t count) {
    const uint64_t position = start_ + offset;
    if (position < cachedFrom_ || position + count > cachedFrom_ + cachedCount_) read(position, count);
    return cache_.data() + (position - cachedFrom_);
  }

  // Announces how far apart the next accesses are. Close ones are served by one long read.
  void expectStride(uint32_t bytes);

 private:
  void read(uint64_t position, uint32_t count);

  const io::RandomAccess& file_;
  std::string name_;
  uint64_t fileSize_;
  uint64_t start_ = 0;
  size_t readAhead_ = 0;
  std::vector<uint8_t> cache_;
  uint64_t cachedFrom_ = 0, cachedCount_ = 0;
};

}  // namespace daqio::fcio
