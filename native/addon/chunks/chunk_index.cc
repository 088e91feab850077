// The layout is that of "Version 1 B-trees" in the HDF5 File Format Specification.
#include "addon/chunks/chunk_index.h"

namespace daqio::addon::chunks {
namespace {

constexpr size_t kLeftSiblingAt = 8, kRightSiblingAt = 16, kNodePrefixBytes = 24;

// The chunk's size and filter mask, its place on each axis, and a zero for the place within an item.
constexpr size_t keyBytesOf(size_t axes) { return 8 + 8 * (axes + 1); }

void putKey(uint8_t* key, const ChunkGrid& grid, uint64_t chunk, uint32_t bytes) {
  store(key, bytes);
  store<uint64_t>(key + 8, chunk / grid.chunksAcross * grid.chunkRows);
  store<uint64_t>(key + 16, chunk % grid.chunksAcross * grid.chunkWidth);
}

}  // namespace

void ChunkIndex::add(ChunkFile& file, const ChunkGrid& grid, uint64_t address, uint32_t bytes) {
  if (count_ == kEntries) {
    if (!parent_) {
      parent_ = std::make_unique<ChunkIndex>();
      parent_->level_ = level_ + 1;
      parent_->chunksPerEntry_ = chunksPerEntry_ * kEntries;
    }
    writeNode(file, grid, firstChunk_ + kEntries * chunksPerEntry_);
  }
  addresses_[count_] = address;
  sizes_[count_++] = bytes;
}

uint64_t ChunkIndex::finish(ChunkFile& file, const ChunkGrid& grid) {
  if (count_ == 0) return kNoAddress;
  const uint64_t endChunk = firstChunk_ + count_;
  for (ChunkIndex* level = this;; level = level->parent_.get()) {
    level->writeNode(file, grid, endChunk);
    if (!level->parent_) return level->previousNode_;
  }
}

void ChunkIndex::writeNode(ChunkFile& file, const ChunkGrid& grid, uint64_t endChunk) {
  const size_t keyBytes = keyBytesOf(grid.axes);
  std::array<uint8_t, kNodePrefixBytes + kEntries*(keyBytesOf(2) + 8) + keyBytesOf(2)> node{'T', 'R',    'E',   'E',
                                                                                            1,   level_, count_};
  store(&node[kLeftSiblingAt], previousNode_);
  store(&node[kRightSiblingAt], kNoAddress);
  uint8_t* key = &node[kNodePrefixBytes];
  for (size_t i = 0; i < count_; i++, key += keyBytes + 8) {
    putKey(key, grid, firstChunk_ + i * chunksPerEntry_, sizes_[i]);
    store(key + keyBytes, addresses_[i]);
  }
  putKey(key, grid, endChunk, 0);

  const uint64_t address = file.append({node.data(), kNodePrefixBytes + kEntries * (keyBytes + 8) + keyBytes});
  if (previousNode_ != kNoAddress) file.patch(previousNode_ + kRightSiblingAt, address);
  if (parent_) parent_->add(file, grid, address, sizes_[0]);
  previousNode_ = address;
  firstChunk_ = endChunk;
  count_ = 0;
}

}  // namespace daqio::addon::chunks
