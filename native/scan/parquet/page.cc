#include "scan/parquet/page.h"

#include <zlib.h>
#include <zstd.h>

#include <stdexcept>

#include "scan/parquet/delta.h"

namespace daqio::scan::parquet {
namespace {

template <class Value>
void appendValue(std::vector<uint8_t>& out, Value value) {
  out.resize(out.size() + sizeof value);
  store(&out[out.size() - sizeof value], value);
}

// Writes Parquet's repetition or definition levels, each 0 or 1, in run-length encoding. The runs are preceded by
// their total length in bytes.
class LevelWriter {
 public:
  explicit LevelWriter(std::vector<uint8_t>& out) : out_(out), start_(out.size()) { appendValue(out, uint32_t{}); }

  void add(bool level, size_t count) {
    if (count == 0) return;
    if (level != level_) endRun();
    level_ = level;
    count_ += count;
  }

  void finish() {
    endRun();
    store(&out_[start_], static_cast<uint32_t>(out_.size() - start_ - sizeof(uint32_t)));
  }

 private:
  void endRun() {
    if (count_ == 0) return;
    uint8_t header[kMostVarintBytes];
    out_.insert(out_.end(), header, putVarint(header, 2 * std::exchange(count_, 0)));
    out_.push_back(level_);
  }

  std::vector<uint8_t>& out_;
  const size_t start_;
  bool level_ = false;
  size_t count_ = 0;
};

template <class Value>
void findRange(std::span<const Value> values, std::vector<uint8_t>& range) {
  if (values.empty()) return;
  Value least = values[0], most = values[0];
  bool hasNan = false;
  for (const Value value : values) {
    least = std::min(least, value);
    most = std::max(most, value);
    hasNan |= value != value;
  }
  if (hasNan) return;
  appendValue(range, least);
  appendValue(range, most);
}

size_t gzipInto(std::vector<uint8_t>& out, std::vector<uint8_t>& bytes, int level) {
  z_stream stream{};
  constexpr int kGzipWindow = 15 + 16;
  if (deflateInit2(&stream, level, Z_DEFLATED, kGzipWindow, 8, Z_DEFAULT_STRATEGY) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> ender(&stream, deflateEnd);
  out.resize(deflateBound(&stream, bytes.size()));
  stream.next_in = bytes.data();
  stream.avail_in = static_cast<uInt>(bytes.size());
  stream.next_out = out.data();
  stream.avail_out = static_cast<uInt>(out.size());
  if (deflate(&stream, Z_FINISH) != Z_STREAM_END) throw std::runtime_error("gzip could not compress a page");
  return stream.total_out;
}

}  // namespace

void Page::run() {
  encoded_.clear();
  range_.clear();
  if (shape == Shape::Binaries) {
    encodeBinaries();
    return compress();
  }
  if (shape == Shape::Lists) encodeLevels();
  // In the order of ValueType.
  static constexpr void (Page::* kEncoders[])() = {&Page::encodeValues<int8_t>,   &Page::encodeValues<int16_t>,
                                                   &Page::encodeValues<int32_t>,  &Page::encodeValues<int64_t>,
                                                   &Page::encodeValues<uint8_t>,  &Page::encodeValues<uint16_t>,
                                                   &Page::encodeValues<uint32_t>, &Page::encodeValues<uint64_t>,
                                                   &Page::encodeValues<float>,    &Page::encodeValues<double>};
  (this->*kEncoders[static_cast<size_t>(type)])();
  compress();
}

template <class Value>
void Page::encodeValues() {
  const std::span numbers(reinterpret_cast<const Value*>(values.data()), values.size() / sizeof(Value));
  if (shape == Shape::Scalars) {
    entries_ = numbers.size();
    findRange(numbers, range_);
  }
  if constexpr (std::is_floating_point_v<Value>) {
    encoded_.insert(encoded_.end(), values.begin(), values.end());
  } else {
    const size_t start = encoded_.size();
    encoded_.resize(start + mostDeltaBytes<Value>(numbers.size()));
    encoded_.resize(static_cast<size_t>(putDeltas(&encoded_[start], numbers) - encoded_.data()));
  }
}

// The repetition level is 0 where a row starts, and the definition level is 0 for a row with no values.
void Page::encodeLevels() {
  const auto lengthOf = [&](size_t row) -> size_t { return ends[row] - (row > 0 ? ends[row - 1] : 0); };
  entries_ = 0;
  LevelWriter repetitions(encoded_);
  for (size_t row = 0; row < ends.size(); row++) {
    const size_t count = std::max<size_t>(lengthOf(row), 1);
    repetitions.add(false, 1);
    repetitions.add(true, count - 1);
    entries_ += count;
  }
  repetitions.finish();
  LevelWriter definitions(encoded_);
  for (size_t row = 0; row < ends.size(); row++) definitions.add(lengthOf(row) > 0, std::max<size_t>(lengthOf(row), 1));
  definitions.finish();
}

void Page::encodeBinaries() {
  entries_ = ends.size();
  uint32_t start = 0;
  for (const uint32_t end : ends) {
    if (end < start || end > values.size()) throw std::out_of_range("a row lies outside the page's values");
    appendValue(encoded_, end - start);
    encoded_.insert(encoded_.end(), values.begin() + start, values.begin() + end);
    start = end;
  }
}

void Page::compress() {
  if (codec == Codec::Gzip) compressed_.resize(gzipInto(compressed_, encoded_, level));
  if (codec != Codec::Zstd) return;
  if (!zstd_) zstd_.reset(ZSTD_createCCtx(), ZSTD_freeCCtx);
  if (!zstd_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
  compressed_.resize(ZSTD_compressBound(encoded_.size()));
  const size_t size =
      ZSTD_compress2(zstd_.get(), compressed_.data(), compressed_.size(), encoded_.data(), encoded_.size());
  if (ZSTD_isError(size))
    throw std::runtime_error(std::string("zstd could not compress a page: ") + ZSTD_getErrorName(size));
  compressed_.resize(size);
}

}  // namespace daqio::scan::parquet
