#pragma once

#include "io/bytes.h"

namespace daqio::scan::codecs {

// Each 32 bytes that repeat nothing take one byte more.
constexpr size_t lzfBound(size_t bytes) { return bytes + bytes / 32 + 2; }

// Compresses to the format of h5py's filter "lzf", and returns the size.
size_t compressLzf(Bytes bytes, uint8_t* out);

}  // namespace daqio::scan::codecs
