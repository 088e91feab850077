#pragma once

#include <cstdint>
#include <span>

namespace daqio::scan::codecs {

// The largest alphabet of deflate: 256 bytes, the end of a block, and the lengths of matches.
inline constexpr size_t kDeflateSymbols = 288;

// Bits in the order in which deflate stores them, the first one lowest.
struct DeflateCode {
  uint32_t bits, length;
};

// Gives each symbol whose count is above 0 the length of its Huffman code, at most `longest`. There must be two such.
void chooseCodeLengths(std::span<const uint32_t> counts, uint32_t longest, std::span<DeflateCode> codes);

// Fills in the bits that follow from the lengths, by section 3.2.2 of RFC 1951.
void assignCodeBits(std::span<DeflateCode> codes);

}  // namespace daqio::scan::codecs
