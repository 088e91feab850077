// How the records of a table become the rows of its datasets. lib/native/chunks.ts documents each member.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "scan/codecs/cast.h"

namespace daqio::addon::chunks {

using scan::codecs::NumberType;

// Numbers in a record or, from Recipe::recordBytes on, in the results of its steps.
struct Slice {
  size_t offset, count;
  NumberType type;

  size_t bytes() const { return count * scan::codecs::sizeOf(type); }
};

struct Step {
  enum class Kind { Constant, Cast, Presum, Saturation } kind;
  Slice input, output;
  double parameter;
  scan::codecs::Cast cast;
  // Where a cast counts the values that wrap.
  size_t counter;
};

struct Filters {
  bool shuffles;
  enum class Compression { None, Gzip, Zstd, Lzf } compression;
  int level;
};

// One dataset, and how its items are taken from a record.
struct Column {
  Slice source;
  scan::codecs::Cast cast;  // null if the items are stored as they are
  size_t counter;
  size_t itemBytes;
  std::optional<size_t> width;
  size_t chunkWidth, leastChunkRows;
  Filters filters;
  // Its place in the rows of its group.
  size_t offset, bytes;
};

struct Encoding {
  enum class Codec { Radware, Uleb128 } codec;
  Slice input;
  int32_t shift;
  std::string place;
};

// Datasets whose chunks have the same rows. With an encoding, the one dataset takes the encoded bytes, and the one of
// the next group takes the number of bytes up to each record's end.
struct Group {
  std::vector<Column> columns;
  size_t rowBytes, chunkRows;
  std::optional<Encoding> encoding;
};

struct Recipe {
  size_t recordBytes, resultBytes;
  std::vector<Step> steps;
  std::vector<Group> groups;
  mutable std::vector<std::atomic<uint64_t>> wrapCounts;
};

}  // namespace daqio::addon::chunks
