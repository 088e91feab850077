// This folder encodes and compresses the values of Parquet pages, which JavaScript libraries do far too slowly. The
// rest of the format, which is page headers and the footer, is left to the library in lib/tasks/convert/rows/parquet.
#pragma once

#include <memory>
#include <vector>

#include "io/workers.h"

struct ZSTD_CCtx_s;

namespace daqio::scan::parquet {

enum class ValueType { Int8, Int16, Int32, Int64, Uint8, Uint16, Uint32, Uint64, Float32, Float64 };
enum class Shape { Scalars, Lists, Binaries };
enum class Codec { None, Gzip, Zstd };

// The job of making the body of one data page, in the first version of Parquet's page format. Integers get the
// encoding DELTA_BINARY_PACKED, and everything else PLAIN.
class Page : public io::Workers::Job {
 public:
  void run() override;

  ValueType type;
  Shape shape;
  Codec codec;
  int level;
  std::vector<uint8_t> values;
  std::vector<uint32_t> ends;  // of lists and binaries: the number of values up to each row's end

  const std::vector<uint8_t>& body() const { return codec == Codec::None ? encoded_ : compressed_; }
  size_t uncompressedBytes() const { return encoded_.size(); }
  // What the page's header calls its number of values. An empty list counts as one.
  size_t entries() const { return entries_; }
  // Of scalars without NaN: the smallest and the largest value, in the column's type. Otherwise it is empty.
  const std::vector<uint8_t>& range() const { return range_; }

 private:
  template <class Value>
  void encodeValues();
  void encodeLevels();
  void encodeBinaries();
  void compress();

  std::vector<uint8_t> encoded_, compressed_, range_;
  size_t entries_ = 0;
  std::shared_ptr<ZSTD_CCtx_s> zstd_;
};

}  // namespace daqio::scan::parquet
