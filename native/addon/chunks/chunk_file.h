#pragma once

#include <string>
#include <vector>

#include "io/bytes.h"

namespace daqio::addon::chunks {

// The output file, to which chunks and the nodes of their indices are appended. Small pieces are gathered first.
class ChunkFile {
 public:
  // Duplicates `fd`, so that a write can never reach another file that has been given the same number.
  ChunkFile(int fd, std::string path, uint64_t start);
  ChunkFile(const ChunkFile&) = delete;
  ~ChunkFile();

  uint64_t end() const { return written_ + held_.size(); }
  // Returns the position of the bytes.
  uint64_t append(Bytes bytes);
  // Overwrites a number inside a piece that was appended earlier.
  void patch(uint64_t position, uint64_t value);
  void flush();

 private:
  void write(Bytes bytes, uint64_t position);

  int fd_;
  std::string path_;
  uint64_t written_;
  std::vector<uint8_t> held_;
};

}  // namespace daqio::addon::chunks
