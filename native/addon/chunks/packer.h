#pragma once

#include <zlib.h>
#include <zstd.h>

#include "addon/chunks/arena.h"
#include "addon/chunks/recipe.h"

namespace daqio::addon::chunks {

// One chunk of one dataset, among the rows of its group.
struct ChunkSource {
  const Column* column;
  const uint8_t* rows;
  size_t rowBytes, rowCount;
  size_t chunkRows, firstItem;
};

// Makes chunks as they are stored: it takes a column out of the rows, shuffles it and compresses it. One thread uses
// it.
class Packer {
 public:
  // The chunk lies at `unchanged` if that is set, and otherwise at `offset` in the packer.
  struct Packed {
    const uint8_t* unchanged;
    size_t offset, size;
  };

  Packed pack(const ChunkSource& source);
  Bytes bytesOf(const Packed& packed) const {
    return {packed.unchanged ? packed.unchanged : packed_.data() + packed.offset, packed.size};
  }
  void clear() { packed_.clear(); }

 private:
  struct EndDeflate {
    void operator()(z_stream* stream) const {
      deflateEnd(stream);
      delete stream;
    }
  };

  Bytes gather(const ChunkSource& source);
  Bytes shuffle(Bytes items, size_t itemBytes);
  size_t compressGzip(Bytes bytes, size_t planes, int level);
  size_t compressZstd(Bytes bytes, int level);

  Arena gathered_, shuffled_, packed_;
  std::unique_ptr<z_stream, EndDeflate> zlib_;
  int zlibLevel_ = 0;
  std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> zstd_{nullptr, ZSTD_freeCCtx};
};

}  // namespace daqio::addon::chunks
