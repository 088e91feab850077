#pragma once

#include "io/source.h"

namespace daqio::io {

// How many bytes of a file's start recogniseCompression wants.
constexpr size_t kCompressionProbeBytes = 512;

// Any Compression but Auto. Rogue files have no magic number and may start with any four bytes, so where a format's
// magic number is short, the bytes after it must fit that format too.
Compression recogniseCompression(Bytes start);

}  // namespace daqio::io
