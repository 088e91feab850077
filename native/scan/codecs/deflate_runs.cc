// RFC 1951 defines the blocks and their codes, in sections 3.2.3 to 3.2.7.
#include "scan/codecs/deflate_runs.h"

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "scan/codecs/huffman.h"

namespace daqio::scan::codecs {
namespace {

using DeflateCodes = std::array<DeflateCode, kDeflateSymbols>;
using SymbolCounts = std::array<uint32_t, kDeflateSymbols>;

constexpr uint32_t kEndOfBlock = 256, kMostRun = 258;
// Shorter runs are common in noise, and save nothing there.
constexpr size_t kLeastRun = 8;
// A block's codes adapt to its bytes. Describing them takes up to about 100 bytes, which short blocks do not repay.
constexpr size_t kMostBlockBytes = 64 << 10, kLeastBytesForOwnCodes = 768;
// Four codes of this length fit the 56 bits that BitWriter takes at once.
constexpr uint32_t kLongestCode = 14;

class BitWriter {
 public:
  explicit BitWriter(uint8_t* out) : next_(out) {}

  void put(uint64_t bits, uint32_t length) {
    bits_ |= bits << held_;
    held_ += length;
    store(next_, bits_);
    next_ += held_ / 8;
    bits_ >>= held_ & 56;
    held_ %= 8;
  }
  void put(DeflateCode code) { put(code.bits, code.length); }
  uint8_t* end() const { return next_ + (held_ > 0); }

 private:
  uint8_t* next_;
  uint64_t bits_ = 0;
  uint32_t held_ = 0;
};

// Bytes that repeat the one before them.
struct ByteRun {
  uint32_t start, length;

  uint32_t extraBits() const { return length < 11 || length == kMostRun ? 0 : std::bit_width(length - 3) - 3; }
  uint32_t symbol() const { return length == kMostRun ? 285 : 257 + 4 * extraBits() + ((length - 3) >> extraBits()); }
  DeflateCode extra() const { return {(length - 3) & ((1u << extraBits()) - 1), extraBits()}; }
};

// Looks at every fourth place, so it can miss a run of fewer than 11 bytes. Ends the list with an empty run.
void findRuns(Bytes bytes, std::vector<ByteRun>& runs) {
  const uint8_t* data = bytes.data();
  runs.clear();
  size_t covered = 1;
  for (size_t at = 1; at + kLeastRun <= bytes.size();) {
    if (load<uint64_t>(data + at) != load<uint64_t>(data + at - 1)) {
      at += 4;
      continue;
    }
    while (at > covered && data[at - 1] == data[at - 2]) at--;
    const size_t most = std::min(bytes.size(), at + kMostRun);
    size_t end = at + kLeastRun;
    while (end + 8 <= most && load<uint64_t>(data + end) == load<uint64_t>(data + end - 1)) end += 8;
    while (end < most && data[end] == data[end - 1]) end++;
    runs.push_back({static_cast<uint32_t>(at), static_cast<uint32_t>(end - at)});
    covered = at = end;
  }
  runs.push_back({static_cast<uint32_t>(bytes.size()), 0});
}

SymbolCounts countSymbols(Bytes bytes, const std::vector<ByteRun>& runs) {
  // With one table, each count of a frequent byte would wait for the one before.
  std::array<SymbolCounts, 4> tables{};
  size_t at = 0;
  for (const ByteRun& run : runs) {
    for (; at + 4 <= run.start; at += 4) {
      for (size_t k = 0; k < 4; k++) tables[k][bytes[at + k]]++;
    }
    for (; at < run.start; at++) tables[0][bytes[at]]++;
    tables[0][run.length > 0 ? run.symbol() : kEndOfBlock]++;
    at += run.length;
  }
  for (size_t i = 0; i < kEndOfBlock; i++) tables[0][i] += tables[1][i] + tables[2][i] + tables[3][i];
  return tables[0];
}

const DeflateCodes& fixedCodes() {
  static const DeflateCodes codes = [] {
    DeflateCodes fixed;
    for (size_t i = 0; i < fixed.size(); i++) fixed[i].length = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : 8;
    assignCodeBits(fixed);
    return fixed;
  }();
  return codes;
}

// Describes a block's own codes. Each length is written with a code of 4 bits; a series of zeros has 5 bits and a
// count.
void putCodeLengths(const DeflateCodes& codes, BitWriter& out) {
  constexpr uint32_t kUsedSymbols = 286, kFewZeros = 17, kManyZeros = 18;
  static constexpr std::array<uint8_t, 19> kOrder{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
  static const auto lengthCodes = [] {
    std::array<DeflateCode, kOrder.size()> all{};
    for (size_t length = 0; length <= kLongestCode; length++) all[length].length = 4;
    all[kFewZeros].length = all[kManyZeros].length = 5;
    assignCodeBits(all);
    return all;
  }();
  out.put(kUsedSymbols - 257, 5);
  // Two distances with a code of one bit each, of which only the first is used.
  out.put(1, 5);
  out.put(kOrder.size() - 4, 4);
  for (const uint8_t symbol : kOrder) out.put(lengthCodes[symbol].length, 3);
  for (uint32_t symbol = 0; symbol < kUsedSymbols;) {
    uint32_t zeros = 0;
    while (symbol + zeros < kUsedSymbols && zeros < 138 && codes[symbol + zeros].length == 0) zeros++;
    if (zeros < 3) {
      out.put(lengthCodes[codes[symbol++].length]);
      continue;
    }
    out.put(lengthCodes[zeros < 11 ? kFewZeros : kManyZeros]);
    out.put(zeros < 11 ? DeflateCode{zeros - 3, 3} : DeflateCode{zeros - 11, 7});
    symbol += zeros;
  }
  for (int distance = 0; distance < 2; distance++) out.put(lengthCodes[1]);
}

// `distanceBits` is the length of the code for a distance of 1, whose bits are all 0.
void putSymbols(Bytes bytes, const std::vector<ByteRun>& runs, const DeflateCodes& codes, uint32_t distanceBits,
                BitWriter& writer) {
  // A local copy stays in registers, although the bytes that it stores could alias anything.
  BitWriter out = writer;
  const uint8_t* at = bytes.data();
  for (const ByteRun run : runs) {
    const uint8_t* end = bytes.data() + run.start;
    for (; end - at >= 4; at += 4) {
      const DeflateCode a = codes[at[0]], b = codes[at[1]], c = codes[at[2]], d = codes[at[3]];
      const uint64_t first = a.bits | b.bits << a.length, second = c.bits | d.bits << c.length;
      out.put(first | second << (a.length + b.length), a.length + b.length + c.length + d.length);
    }
    for (; at < end; at++) out.put(codes[*at]);
    if (run.length == 0) break;
    out.put(codes[run.symbol()]);
    out.put(run.extra().bits, run.extra().length + distanceBits);
    at += run.length;
  }
  out.put(codes[kEndOfBlock]);
  writer = out;
}

void putDeflateBlock(Bytes bytes, bool isLast, std::vector<ByteRun>& runs, BitWriter& out) {
  constexpr uint32_t kFixedCodes = 1, kOwnCodes = 2;
  findRuns(bytes, runs);
  size_t literals = bytes.size();
  for (const ByteRun& run : runs) literals -= run.length;
  const bool hasOwnCodes = bytes.size() >= kLeastBytesForOwnCodes && literals + runs.size() >= 64;
  out.put(isLast | (hasOwnCodes ? kOwnCodes : kFixedCodes) << 1, 3);
  if (!hasOwnCodes) return putSymbols(bytes, runs, fixedCodes(), 5, out);
  DeflateCodes codes;
  chooseCodeLengths(countSymbols(bytes, runs), kLongestCode, codes);
  assignCodeBits(codes);
  putCodeLengths(codes, out);
  putSymbols(bytes, runs, codes, 1, out);
}

}  // namespace

size_t deflateRuns(Bytes bytes, size_t planes, uint8_t* out) {
  constexpr DeflateCode kZlibHeader{0x0178, 16};
  const size_t planeBytes = bytes.size() / planes < kLeastBytesForOwnCodes ? bytes.size() : bytes.size() / planes;
  BitWriter writer(out);
  writer.put(kZlibHeader);
  std::vector<ByteRun> runs;
  runs.reserve(32);
  for (size_t at = 0; at < bytes.size();) {
    const size_t size = std::min({kMostBlockBytes, planeBytes - at % planeBytes, bytes.size() - at});
    putDeflateBlock(bytes.subspan(at, size), at + size == bytes.size(), runs, writer);
    at += size;
  }
  return writer.end() - out;
}

}  // namespace daqio::scan::codecs
