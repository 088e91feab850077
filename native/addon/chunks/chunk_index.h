#pragma once

#include <array>
#include <memory>

#include "addon/chunks/chunk_file.h"

namespace daqio::addon::chunks {

// Half the entries of a node, which the file's superblock declares. HDF5's default of 32 would take 2 kB for each of
// the 65,000 datasets that a camera's channels have.
inline constexpr size_t kIndexRank = 8;
inline constexpr uint64_t kNoAddress = UINT64_MAX;

// How a dataset is divided into chunks, which are numbered row by row.
struct ChunkGrid {
  size_t axes, chunkRows, chunkWidth, chunksAcross;
};

// A dataset's version 1 B-tree of chunks. Only the last node of each level is in memory.
class ChunkIndex {
 public:
  // Chunks must come in the order of their numbers.
  void add(ChunkFile& file, const ChunkGrid& grid, uint64_t address, uint32_t bytes);
  // Returns the root's address, or kNoAddress if there are no chunks.
  uint64_t finish(ChunkFile& file, const ChunkGrid& grid);

 private:
  static constexpr size_t kEntries = 2 * kIndexRank;

  void writeNode(ChunkFile& file, const ChunkGrid& grid, uint64_t endChunk);

  // Each entry is a chunk or, above the leaves, a node with the size of the first chunk below it.
  std::array<uint64_t, kEntries> addresses_;
  std::array<uint32_t, kEntries> sizes_;
  uint64_t firstChunk_ = 0, chunksPerEntry_ = 1, previousNode_ = kNoAddress;
  uint8_t count_ = 0, level_ = 0;
  std::unique_ptr<ChunkIndex> parent_;
};

}  // namespace daqio::addon::chunks
