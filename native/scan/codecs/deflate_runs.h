#pragma once

#include "io/bytes.h"

namespace daqio::scan::codecs {

// The encoder never needs more than 9 bits for a byte, and it stores 8 bytes at a time.
constexpr size_t deflateRunsBound(size_t bytes) { return bytes + bytes / 4 + 64; }

// Writes a zlib stream without its final checksum, and returns its size. It finds only runs of one byte, and codes the
// rest by their frequencies. In shuffled numbers there is little else to find, so the result is about as small as
// zlib's, in a fraction of the time. Each of the `planes` equal parts gets codes of its own.
size_t deflateRuns(Bytes bytes, size_t planes, uint8_t* out);

}  // namespace daqio::scan::codecs
