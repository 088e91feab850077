#include "addon/chunks/packer.h"

#include <stdexcept>
#include <type_traits>

#include "scan/codecs/deflate_runs.h"
#include "scan/codecs/lzf.h"

namespace daqio::addon::chunks {
namespace {

// The gzip levels above this one use zlib, which also finds repeated sequences and is about ten times slower.
constexpr int kMostLevelForRuns = 4;

// Calls `work` with the size as a constant if it is a usual one, so that the compiler can use vector instructions.
template <class Work>
void withConstantSize(size_t size, Work&& work) {
  switch (size) {
    case 2:
      return work(std::integral_constant<size_t, 2>());
    case 4:
      return work(std::integral_constant<size_t, 4>());
    case 8:
      return work(std::integral_constant<size_t, 8>());
    default:
      return work(size);
  }
}

template <class Size>
void shuffleItems(const uint8_t* __restrict in, uint8_t* __restrict out, size_t count, Size itemBytes) {
  for (size_t byte = 0; byte < itemBytes; byte++, out += count) {
    for (size_t i = 0; i < count; i++) out[i] = in[i * itemBytes + byte];
  }
}

}  // namespace

Packer::Packed Packer::pack(const ChunkSource& source) {
  const auto [shuffles, compression, level] = source.column->filters;
  Bytes bytes = gather(source);
  const size_t planes = shuffles ? source.column->itemBytes : 1;
  if (planes > 1) bytes = shuffle(bytes, planes);
  const auto kept = [this](size_t size) { return Packed{nullptr, packed_.keep(size), size}; };
  switch (compression) {
    case Filters::Compression::Gzip:
      return kept(compressGzip(bytes, planes, level));
    case Filters::Compression::Zstd:
      return kept(compressZstd(bytes, level));
    case Filters::Compression::Lzf:
      return kept(scan::codecs::compressLzf(bytes, packed_.room(scan::codecs::lzfBound(bytes.size()))));
    case Filters::Compression::None:
      break;
  }
  if (bytes.data() == source.rows) return {source.rows, 0, bytes.size()};
  return {nullptr, packed_.append(bytes), bytes.size()};
}

// A chunk always has its full size, so one at the dataset's edge is filled up with zeros.
Bytes Packer::gather(const ChunkSource& source) {
  const Column& column = *source.column;
  const size_t stride = column.chunkWidth * column.itemBytes, skipped = source.firstItem * column.itemBytes;
  const size_t size = source.chunkRows * stride, taken = std::min(stride, column.bytes - skipped);
  const bool isFull = source.rowCount == source.chunkRows && taken == stride;
  if (isFull && stride == source.rowBytes) return {source.rows, size};
  uint8_t* out = gathered_.room(size);
  if (!isFull) std::memset(out, 0, size);
  const uint8_t* in = source.rows + column.offset + skipped;
  withConstantSize(taken, [=, count = source.rowCount, rowBytes = source.rowBytes](auto bytes) {
    for (size_t row = 0; row < count; row++) std::memcpy(out + row * stride, in + row * rowBytes, bytes);
  });
  return {out, size};
}

// HDF5's shuffle filter: the first bytes of all items, then their second bytes, and so on.
Bytes Packer::shuffle(Bytes items, size_t itemBytes) {
  uint8_t* out = shuffled_.room(items.size());
  withConstantSize(itemBytes, [&](auto size) { shuffleItems(items.data(), out, items.size() / size, size); });
  return {out, items.size()};
}

size_t Packer::compressGzip(Bytes bytes, size_t planes, int level) {
  if (level >= 1 && level <= kMostLevelForRuns) {
    uint8_t* out = packed_.room(scan::codecs::deflateRunsBound(bytes.size()) + 4);
    const size_t size = scan::codecs::deflateRuns(bytes, planes, out);
    store(out + size, __builtin_bswap32(static_cast<uint32_t>(adler32(1, bytes.data(), bytes.size()))));
    return size + 4;
  }
  if (!zlib_ || level != zlibLevel_) {
    zlib_.reset(new z_stream{});
    if (deflateInit(zlib_.get(), zlibLevel_ = level) != Z_OK) throw std::bad_alloc();
  }
  deflateReset(zlib_.get());
  zlib_->next_in = const_cast<uint8_t*>(bytes.data());
  zlib_->avail_in = bytes.size();
  zlib_->avail_out = deflateBound(zlib_.get(), bytes.size());
  zlib_->next_out = packed_.room(zlib_->avail_out);
  if (deflate(zlib_.get(), Z_FINISH) != Z_STREAM_END) throw std::runtime_error("gzip could not compress a chunk");
  return zlib_->total_out;
}

size_t Packer::compressZstd(Bytes bytes, int level) {
  if (!zstd_) zstd_.reset(ZSTD_createCCtx());
  if (!zstd_) throw std::bad_alloc();
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, level);
  // Without a checksum, a damaged chunk can decode to other numbers with no error.
  ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
  const size_t room = ZSTD_compressBound(bytes.size());
  const size_t size = ZSTD_compress2(zstd_.get(), packed_.room(room), room, bytes.data(), bytes.size());
  if (!ZSTD_isError(size)) return size;
  throw std::runtime_error(std::string("zstd could not compress a chunk: ") + ZSTD_getErrorName(size));
}

}  // namespace daqio::addon::chunks
