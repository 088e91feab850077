#include <algorithm>
#include <climits>
#include <new>
#include <vector>

#include "io/codec.h"
#include "io/system_library.h"

namespace daqio::io {
namespace {

// The binary interface of libbz2 1.0, declared here so that the build needs no header.
struct Bzip2Stream {
  const uint8_t* input;
  unsigned inputSize, totalIn[2];
  uint8_t* output;
  unsigned outputSize, totalOut[2];
  void *state, *allocate, *release, *opaque;
};

struct Bzip2Library {
  static constexpr int kOk = 0, kStreamEnd = 4, kOutOfMemory = -3;

  explicit Bzip2Library(const std::string& path) {
    const SystemLibrary library({"bzip2",
                                 "DAQIO_LIBBZ2",
                                 {"libbz2.1.0.dylib", "libbz2.so.1.0", "libbz2.so.1"},
                                 "the package libbz2-1.0 (Debian, Ubuntu), bzip2-libs (Red Hat) or bzip2 (conda)"},
                                path);
    library.find("BZ2_bzDecompressInit", begin);
    library.find("BZ2_bzDecompress", decompress);
    library.find("BZ2_bzDecompressEnd", end);
  }

  int (*begin)(Bzip2Stream*, int verbosity, int savesMemory);
  int (*decompress)(Bzip2Stream*);
  int (*end)(Bzip2Stream*);
};

// Damage garbles a whole block, and only the checksum at the block's end shows it. So a block, which is about 900 kB,
// is given out only when it is complete.
class Bzip2Decoder final : public Decoder {
 public:
  explicit Bzip2Decoder(const Bzip2Library& library) : library_(library) {}
  Bzip2Decoder(const Bzip2Decoder&) = delete;
  ~Bzip2Decoder() override {
    if (isInStream_) library_.end(&stream_);
  }

  Problem decode(Bytes& input, MutableBytes& output) override {
    if (verified_.empty() && !decodeBlock(input))
      return {Fault::Corrupt, "the bzip2 data is damaged", Earlier::Verified};
    const size_t count = std::min(verified_.size(), output.size());
    copyBytes(output.data(), verified_.first(count));
    verified_ = verified_.subspan(count);
    output = output.subspan(count);
    return {};
  }

  bool isBetweenFrames() const override { return !isInStream_ && verified_.empty(); }

 private:
  // False if the data is damaged.
  bool decodeBlock(Bytes& input) {
    if (!isInStream_) {
      while (!input.empty() && input[0] == 0) input = input.subspan(1);
      if (input.empty()) return true;
      stream_ = {};
      if (library_.begin(&stream_, 0, 0) != Bzip2Library::kOk) throw std::bad_alloc();
      isInStream_ = true;
    }
    // With no room for output, the library stops when it has read one block. With no input, it stops when it has
    // written and checked that block.
    MutableBytes room;
    int result = step(input, room);
    size_t size = 0;
    for (Bytes none; result == Bzip2Library::kOk && room.empty(); size = block_.size() - room.size()) {
      if (size == block_.size()) block_.resize(size + (1 << 20));
      room = MutableBytes(block_).subspan(size);
      result = step(none, room);
    }
    if (result == Bzip2Library::kOutOfMemory) throw std::bad_alloc();
    if (result == Bzip2Library::kStreamEnd) {
      library_.end(&stream_);
      isInStream_ = false;
    } else if (result != Bzip2Library::kOk) {
      return false;
    }
    verified_ = Bytes(block_).first(size);
    return true;
  }

  int step(Bytes& input, MutableBytes& output) {
    const auto inputSize = static_cast<unsigned>(std::min<size_t>(input.size(), UINT_MAX));
    stream_.input = input.data();
    stream_.inputSize = inputSize;
    stream_.output = output.data();
    stream_.outputSize = static_cast<unsigned>(output.size());
    const int result = library_.decompress(&stream_);
    input = input.subspan(inputSize - stream_.inputSize);
    output = output.last(stream_.outputSize);
    return result;
  }

  const Bzip2Library& library_;
  Bzip2Stream stream_{};
  bool isInStream_ = false;
  std::vector<uint8_t> block_;
  Bytes verified_;  // the part of block_ that has not been given out
};

}  // namespace

std::unique_ptr<Decoder> bzip2Decoder(const std::string& path) {
  static const Bzip2Library library(path);
  return std::make_unique<Bzip2Decoder>(library);
}

}  // namespace daqio::io
