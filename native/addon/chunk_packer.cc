#include "addon/chunk_packer.h"

#include <zlib.h>
#include <zstd.h>

#include <vector>

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/values.h"

namespace daqio::addon {
namespace {

// HDF5's shuffle filter: the first bytes of all items, then the second, and so on.
void shuffle(const uint8_t* __restrict in, uint8_t* __restrict out, size_t count, size_t itemBytes) {
  // Samples are most of the bytes, and with a constant stride the compiler uses vectors.
  if (itemBytes == 2) {
    for (size_t i = 0; i < count; i++) out[i] = in[2 * i], out[count + i] = in[2 * i + 1];
    return;
  }
  for (size_t byte = 0; byte < itemBytes; byte++) {
    for (size_t i = 0; i < count; i++) out[byte * count + i] = in[i * itemBytes + byte];
  }
}

// Shuffles and compresses HDF5 chunks on a thread of its own. lib/native/chunks.ts documents the calls.
class ChunkPacker : public Wrapped<ChunkPacker> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "ChunkPacker",
                       {method<&ChunkPacker::add>("add"), method<&ChunkPacker::packAsync>("packAsync"),
                        method<&ChunkPacker::take>("take"), method<&ChunkPacker::close>("close")});
  }

  explicit ChunkPacker(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      level_ = info[1].As<Napi::Number>().Int32Value();
      if (compressionOf(info[0]) != io::Compression::Zstd) return;
      zstd_.reset(ZSTD_createCCtx());
      if (!zstd_) throw std::bad_alloc();
    });
  }

 private:
  struct Chunk {
    size_t bytes, itemBytes;
    size_t packedBytes = 0;
  };

  Napi::Value add(const Napi::CallbackInfo& info) {
    background_.requireIdle();
    const MutableBytes bytes = bytesOf(info[0]);
    const size_t itemBytes = info[1].As<Napi::Number>().Uint32Value();
    if (itemBytes == 0 || bytes.size() % itemBytes != 0) throw std::out_of_range("a chunk must hold whole items");
    input_.insert(input_.end(), bytes.begin(), bytes.end());
    chunks_.push_back({bytes.size(), itemBytes});
    return {};
  }

  Napi::Value packAsync(const Napi::CallbackInfo&) {
    background_.requireIdle();
    return background_.run(Value(), [this] {
      pack();
      return [this](Napi::Env env) -> Napi::Value {
        Napi::Array sizes = Napi::Array::New(env);
        for (const Chunk& chunk : chunks_) sizes[sizes.Length()] = number(env, chunk.packedBytes);
        chunks_.clear();
        input_.clear();
        return sizes;
      };
    });
  }

  void pack() {
    outputBytes_ = 0;
    const uint8_t* next = input_.data();
    for (Chunk& chunk : chunks_) {
      shuffled_.resize(chunk.bytes);
      shuffle(next, shuffled_.data(), chunk.bytes / chunk.itemBytes, chunk.itemBytes);
      next += chunk.bytes;
      outputBytes_ += chunk.packedBytes = compressShuffled();
    }
  }

  size_t compressShuffled() {
    const size_t size = shuffled_.size();
    uLongf room = zstd_ ? ZSTD_compressBound(size) : compressBound(size);
    output_.resize(std::max(output_.size(), outputBytes_ + room));
    uint8_t* out = output_.data() + outputBytes_;
    if (zstd_) room = ZSTD_compressCCtx(zstd_.get(), out, room, shuffled_.data(), size, level_);
    if (zstd_ ? ZSTD_isError(room) : compress2(out, &room, shuffled_.data(), size, level_) != Z_OK) {
      throw std::runtime_error("a chunk could not be compressed");
    }
    return room;
  }

  Napi::Value take(const Napi::CallbackInfo& info) {
    background_.requireIdle();
    const MutableBytes target = bytesOf(info[0]);
    if (target.size() != outputBytes_) throw std::out_of_range("the packed chunks have another size");
    copyBytes(target.data(), {output_.data(), outputBytes_});
    return {};
  }

  Napi::Value close(const Napi::CallbackInfo&) {
    background_.stop();
    chunks_.clear();
    outputBytes_ = 0;
    for (std::vector<uint8_t>* bytes : {&input_, &shuffled_, &output_}) std::vector<uint8_t>().swap(*bytes);
    return {};
  }

  int level_ = 0;
  std::unique_ptr<ZSTD_CCtx, size_t (*)(ZSTD_CCtx*)> zstd_{nullptr, ZSTD_freeCCtx};  // null for deflate
  std::vector<Chunk> chunks_;
  std::vector<uint8_t> input_, shuffled_, output_;
  size_t outputBytes_ = 0;
  Background background_;
};

}  // namespace

void initChunkPacker(Napi::Env env, Napi::Object exports) { exports.Set("ChunkPacker", ChunkPacker::define(env)); }

}  // namespace daqio::addon
