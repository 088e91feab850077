#pragma once

#include "io/source.h"

namespace daqio::io {

// How many bytes of a file's start recogniseCompression wants.
constexpr size_t kCompressionProbeBytes = 512;

// Gzip, Zstd or None. Rogue files have no magic number and may start with any four bytes, so where there are more
// bytes than the magic number, they must begin to decode too.
Compression recogniseCompression(Bytes start);

}  // namespace daqio::io
