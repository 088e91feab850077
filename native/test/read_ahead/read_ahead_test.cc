// Plays JavaScript's part towards a ReadAhead, for the thread sanitizer, and checks that the blocks hold the input.
// Usage: read_ahead_test FCIO_FILE COMPRESSED_FCIO_FILE
#include <algorithm>
#include <fstream>
#include <iterator>

#include "addon/fcio_filler.h"
#include "addon/rogue_filler.h"
#include "io/decompress.h"
#include "test/check.h"

namespace daqio::addon {
namespace {

using Buffer = std::vector<uint8_t>;

Buffer contentOf(const char* path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::unique_ptr<io::Window> windowOn(Bytes bytes) {
  return std::make_unique<io::Window>(io::decompressed(io::memorySource(bytes, "input"), io::Compression::Auto));
}

// With `pauses`, the helpers are stopped now and then, as when a loop is left and entered again.
Buffer readAll(BlockFiller& filler, size_t blockBytes, unsigned threads, bool pauses) {
  std::array<Buffer, ReadAhead::kSlots> blocks;
  ReadAhead ahead(filler, blockBytes, threads);
  Buffer content;
  FilledBlock filled;
  for (size_t turn = 1; filled.status != FillStatus::End; turn++) {
    auto [held, count, bytes] = ahead.wish();
    for (unsigned slot = 0; count > 0; slot++) {
      if (held >> slot & 1) continue;
      blocks[slot].resize(bytes);
      ahead.offer(slot, blocks[slot]);
      count--;
    }
    // An awaited loop has another thread do the waiting.
    if (turn % 5 == 0) std::thread([&] { ahead.prepare({}); }).join();
    ahead.next(filled, io::Wait{});
    if (filled.hasEntries) {
      const Bytes records = Bytes(blocks[filled.slot]).subspan(filled.start, filled.size);
      content.insert(content.end(), records.begin(), records.end());
    }
    if (pauses && turn % 17 == 0) ahead.pause();
  }
  return content;
}

Buffer rogueRecords() {
  Buffer bytes;
  for (uint32_t i = 0; bytes.size() < 3'000'000; i++) {
    const uint32_t size = 5 + i * 977 % 9000;
    bytes.resize(bytes.size() + 4 + size, static_cast<uint8_t>(i));
    store(&bytes[bytes.size() - 4 - size], uint64_t{size});
  }
  return bytes;
}

void testAll(const Buffer& plain, const Buffer& packed) {
  const Buffer records = rogueRecords();
  rogue::ListerSettings settings;
  settings.roles.fill(rogue::Role::Data);
  for (const unsigned threads : {2, 5}) {
    for (const size_t blockBytes : {3000, 40'000}) {
      for (const Buffer* input : {&plain, &packed}) {
        FcioFiller filler(windowOn(*input), {}, {});
        CHECK(readAll(filler, blockBytes, threads, threads == 5) == plain);
      }
      RogueFiller filler(windowOn(records), settings);
      CHECK(readAll(filler, blockBytes, threads, threads == 5) == records);
    }
  }
}

}  // namespace
}  // namespace daqio::addon

int main(int argc, char** argv) {
  using daqio::addon::contentOf;
  CHECK(argc == 3 && contentOf(argv[1]).size() > 1'000'000);
  daqio::addon::testAll(contentOf(argv[1]), contentOf(argv[2]));
  std::puts("ok read_ahead");
}
