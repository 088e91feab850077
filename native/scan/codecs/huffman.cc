#include "scan/codecs/huffman.h"

#include <algorithm>
#include <array>

namespace daqio::scan::codecs {

void chooseCodeLengths(std::span<const uint32_t> counts, uint32_t longest, std::span<DeflateCode> codes) {
  // Each leaf holds its count above its symbol, so that sorting numbers sorts by count.
  std::array<uint64_t, kDeflateSymbols> leaves;
  size_t leafCount = 0;
  for (size_t symbol = 0; symbol < counts.size(); symbol++) {
    codes[symbol] = {};
    if (counts[symbol] > 0) leaves[leafCount++] = uint64_t{counts[symbol]} << 16 | symbol;
  }
  // Without a comparator, libc++ links its own sorts for all number types. Those bring in zig's runtime library on
  // arm64, and with it a memcpy that is slower than glibc's.
  std::sort(leaves.begin(), leaves.begin() + leafCount, [](uint64_t a, uint64_t b) { return a < b; });

  // The tree's nodes are the leaves, and then the joined nodes in the order of their weights.
  std::array<uint64_t, 2 * kDeflateSymbols> weights;
  std::array<uint32_t, 2 * kDeflateSymbols> parents, depths;
  const size_t root = 2 * leafCount - 2;
  // Where the tree is too deep, the rarest symbols are counted as more frequent until it is not.
  for (uint64_t leastWeight = 1;; leastWeight *= 4) {
    for (size_t i = 0; i < leafCount; i++) weights[i] = std::max(leaves[i] >> 16, leastWeight);
    for (size_t node = leafCount, leaf = 0, joined = leafCount; node <= root; node++) {
      weights[node] = 0;
      for (int child = 0; child < 2; child++) {
        const bool takesLeaf = leaf < leafCount && (joined == node || weights[leaf] <= weights[joined]);
        const size_t lightest = takesLeaf ? leaf++ : joined++;
        weights[node] += weights[lightest];
        parents[lightest] = static_cast<uint32_t>(node);
      }
    }
    depths[root] = 0;
    for (size_t node = root; node-- > 0;) depths[node] = depths[parents[node]] + 1;
    if (*std::max_element(depths.begin(), depths.begin() + leafCount) <= longest) break;
  }
  for (size_t i = 0; i < leafCount; i++) codes[leaves[i] & 0xFFFF].length = depths[i];
}

void assignCodeBits(std::span<DeflateCode> codes) {
  std::array<uint32_t, 16> counts{}, nextBits{};
  for (const DeflateCode& code : codes) counts[code.length]++;
  for (size_t length = 2; length < counts.size(); length++) {
    nextBits[length] = (nextBits[length - 1] + counts[length - 1]) << 1;
  }
  for (DeflateCode& code : codes) {
    if (code.length == 0) continue;
    uint32_t bits = nextBits[code.length]++;
    // Deflate stores the highest bit of a Huffman code first, so the 16 bits are reversed.
    bits = (bits & 0x5555) << 1 | (bits >> 1 & 0x5555);
    bits = (bits & 0x3333) << 2 | (bits >> 2 & 0x3333);
    bits = (bits & 0x0F0F) << 4 | (bits >> 4 & 0x0F0F);
    code.bits = uint32_t{__builtin_bswap16(static_cast<uint16_t>(bits))} >> (16 - code.length);
  }
}

}  // namespace daqio::scan::codecs
