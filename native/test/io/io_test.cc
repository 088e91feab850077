// Runs each part of native/io that has threads, for the thread sanitizer, and checks the bytes that come out.
#include <algorithm>
#include <random>
#include <thread>

#include "io/buffered_output.h"
#include "io/error.h"
#include "io/gaps.h"
#include "test/check.h"

namespace daqio::io {
namespace {

using Buffer = std::vector<uint8_t>;

class MemorySink final : public Sink {
 public:
  MemorySink(Buffer& bytes, std::atomic<int>& flushes) : bytes_(bytes), flushes_(flushes) {}

  void write(Bytes bytes, Wait) override { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }
  void flush(Wait) override { flushes_++; }
  void close(Wait) override {}
  bool isLive() const override { return false; }

 private:
  Buffer& bytes_;
  std::atomic<int>& flushes_;
};

// Every 4 KiB differ. Long repeats keep the codecs quick under the sanitizer.
Buffer makeContent(size_t size) {
  std::mt19937 random(1);
  Buffer content(size);
  for (size_t at = 0; at + 4096 <= size; at += 4096) std::generate_n(&content[at], 200, std::ref(random));
  return content;
}

Buffer pack(Bytes content, Compression compression, unsigned threads) {
  Buffer packed;
  std::atomic<int> flushes;
  const auto sink = compressed(std::make_unique<MemorySink>(packed, flushes), compression, threads);
  sink->write(content, {});
  sink->close({});
  return packed;
}

std::unique_ptr<Source> sourceOf(Bytes packed) {
  auto source = decompressed(memorySource(packed, "packed"), Compression::Auto);
  source->setThreads(4);
  return source;
}

Buffer readUpTo(Source& source, size_t most) {
  Buffer content, piece(100'000);
  while (content.size() < most) {
    const ReadResult result = source.read(piece, {});
    if (result.flow != Flow::Data) break;
    content.insert(content.end(), piece.data(), piece.data() + result.bytes);
  }
  return content;
}

void testInOrder(const Buffer& content, const Buffer& packed) {
  CHECK(readUpTo(*sourceOf(packed), SIZE_MAX) == content);
  // The source is destroyed while its threads work ahead.
  CHECK(readUpTo(*sourceOf(packed), 3 << 19).size() < content.size());
}

void testAtAnyOffset(const Buffer& content, const Buffer& packed) {
  const auto source = sourceOf(packed);
  RandomAccess& file = *source->seekable();
  const auto readAround = [&](unsigned seed) {
    std::mt19937 random(seed);
    for (int i = 0; i < 3; i++) {
      Buffer piece(300'000);
      const size_t at = random() % (file.size() - piece.size());
      CHECK(file.readAt(at, piece) == piece.size() && std::equal(piece.begin(), piece.end(), &content[at]));
    }
  };
  std::thread first(readAround, 1), second(readAround, 2);
  readUpTo(*source, 3 << 20);
  file.seek(12345);
  CHECK(std::ranges::equal(readUpTo(*source, SIZE_MAX), Bytes(content).subspan(12345)));
  first.join();
  second.join();
}

void testDamage(const Buffer& content, Buffer packed) {
  packed[packed.size() / 2] ^= 1;
  const auto source = sourceOf(packed);
  const auto gaps = source->fillGaps();
  const Buffer found = readUpTo(*source, SIZE_MAX);
  const size_t end = gaps->endOfOverlap(0, found.size()).value();
  CHECK(found.size() == content.size() && std::ranges::equal(Bytes(found).subspan(end), Bytes(content).subspan(end)));
}

// As for an asynchronous writer: one thread adds records, another writes, and the idle timer comes between them.
void testBufferedOutput(const Buffer& content) {
  Buffer packed;
  std::atomic<int> flushes = 0;
  BufferedOutput output(compressed(std::make_unique<MemorySink>(packed, flushes), Compression::Zstd, 3), {}, true);
  const auto holdFrom = [&](size_t from, size_t to) {
    for (size_t at = from; at < to; at += 4096) output.hold(Bytes(content).subspan(at, 4096));
  };
  holdFrom(0, 40960);
  while (flushes == 0) std::this_thread::sleep_for(std::chrono::milliseconds(10));
  std::thread writer([&] {
    for (int i = 0; i < 200; i++) output.write({}, false, {});
  });
  holdFrom(40960, content.size());
  writer.join();
  CHECK(!output.rescue(1000));
  CHECK(readUpTo(*sourceOf(packed), SIZE_MAX) == content);
}

}  // namespace
}  // namespace daqio::io

int main() {
  using namespace daqio::io;
  const Buffer content = makeContent(6 << 20);
  const Buffer packed = pack(content, Compression::Zstd, 4);
  CHECK(packed == pack(content, Compression::Zstd, 1));
  testInOrder(content, packed);
  testAtAnyOffset(content, packed);
  testDamage(content, packed);
  const Buffer shorter(content.begin(), content.begin() + (3 << 20));
  testInOrder(shorter, pack(shorter, Compression::Gzip, 1));
  testBufferedOutput(shorter);
  std::puts("the threads of native/io passed");
}
