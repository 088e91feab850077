// zstd's seekable format: ordinary frames, and then a skippable frame that lists their sizes. The layout is in
// docs/formats/zstd-seekable.md.
#pragma once

#include <vector>

#include "io/source.h"

namespace daqio::io {

struct FrameSizes {
  uint32_t packed, content;
};

// The skippable frame that ends a file of these frames. It is empty if the format cannot list so many.
std::vector<uint8_t> encodeSeekTable(const std::vector<FrameSizes>& frames);

// All the frames of a file, with each table as a frame of no content. Files that were joined have several tables. The
// result is empty unless the tables cover the whole file and are undamaged.
std::vector<FrameSizes> readSeekTables(const RandomAccess& file);

}  // namespace daqio::io
