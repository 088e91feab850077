#include "io/seek_table.h"

#include <algorithm>

#include "io/zstd_frames.h"

namespace daqio::io {
namespace {

constexpr uint32_t kTableFrameMagic = 0x184D2A5E, kTableEndMagic = 0x8F92EAB1;
constexpr size_t kTableHeaderBytes = 8, kTableFooterBytes = 9;
constexpr uint8_t kTableHasChecksums = 0x80;
constexpr size_t kMaxTableFrames = 1 << 27;

// Adds the table that ends at `end`, and then its frames from the last to the first. Gives where those frames start.
std::optional<uint64_t> readTableBefore(const RandomAccess& file, uint64_t end, std::vector<FrameSizes>& frames) {
  uint8_t header[kTableHeaderBytes], footer[kTableFooterBytes];
  if (end < sizeof header + sizeof footer || file.readAt(end - sizeof footer, footer) < sizeof footer) return {};
  const uint64_t count = load<uint32_t>(footer), entryBytes = footer[4] == kTableHasChecksums ? 12 : 8;
  const uint64_t tableBytes = sizeof header + count * entryBytes + sizeof footer;
  if (load<uint32_t>(footer + 5) != kTableEndMagic || count > kMaxTableFrames || tableBytes > end) return {};
  uint64_t start = end - tableBytes;
  if (file.readAt(start, header) < sizeof header || load<uint32_t>(header) != kTableFrameMagic ||
      load<uint32_t>(header + 4) != tableBytes - sizeof header) {
    return {};
  }
  std::vector<uint8_t> entries(count * entryBytes);
  if (file.readAt(start + sizeof header, entries) < entries.size()) return {};
  frames.push_back({static_cast<uint32_t>(tableBytes), 0});
  for (uint64_t i = count; i-- > 0;) {
    const auto sizes = load<FrameSizes>(&entries[i * entryBytes]);
    if (sizes.packed == 0 || sizes.packed > start) return {};
    start -= sizes.packed;
    frames.push_back(sizes);
  }
  return start;
}

// A table has no checksum, and one wrong size would shift all that follows. Most frames have the size of the previous
// one, and a damaged entry does not, so only the entries that differ are compared with their frames' headers.
bool agreesWithHeaders(const RandomAccess& file, const std::vector<FrameSizes>& frames) {
  FrameFinder finder(file);
  uint64_t offset = 0;
  for (size_t i = 0; i < frames.size(); offset += frames[i++].packed) {
    if (i > 0 && frames[i].content == frames[i - 1].content) continue;
    if (finder.declaredBytes(offset).value_or(frames[i].content) != frames[i].content) return false;
  }
  return true;
}

}  // namespace

std::vector<uint8_t> encodeSeekTable(const std::vector<FrameSizes>& frames) {
  if (frames.size() > kMaxTableFrames) return {};
  const Bytes entries(reinterpret_cast<const uint8_t*>(frames.data()), frames.size() * sizeof(FrameSizes));
  std::vector<uint8_t> table(kTableHeaderBytes + entries.size() + kTableFooterBytes);
  store(&table[0], kTableFrameMagic);
  store(&table[4], static_cast<uint32_t>(table.size() - kTableHeaderBytes));
  copyBytes(&table[kTableHeaderBytes], entries);
  uint8_t* footer = &table[table.size() - kTableFooterBytes];
  store(footer, static_cast<uint32_t>(frames.size()));
  store(footer + 5, kTableEndMagic);
  return table;
}

std::vector<FrameSizes> readSeekTables(const RandomAccess& file) {
  std::vector<FrameSizes> frames;
  for (std::optional<uint64_t> end = file.size(); *end > 0;) {
    if (end = readTableBefore(file, *end, frames); !end) return {};
  }
  std::reverse(frames.begin(), frames.end());
  if (!agreesWithHeaders(file, frames)) return {};
  return frames;
}

}  // namespace daqio::io
