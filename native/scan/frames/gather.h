#pragma once

#include <string_view>

#include "scan/frames/scanner.h"

namespace daqio::scan::frames {

// Where a field lies in the payloads, as lib/rogue/frames/layout.ts works it out. "The rest" is the field that takes
// the bytes which a payload has beyond the layout's fixed ones.
struct FieldPlace {
  uint32_t bytesBefore;  // apart from the rest
  uint32_t bytes;        // 0 for the rest itself
  bool isAfterRest;
  uint32_t swappedBytes;  // the size of a big-endian number, or 0
};

// Both fill `target` with a field of all the chunk's rows, and throw if it has not exactly the size for that.
void gatherField(const Chunk& chunk, FieldPlace place, uint32_t fixedBytes, MutableBytes target);
void gatherHeader(const Chunk& chunk, std::string_view name, MutableBytes target);

size_t rowCountOf(const Chunk& chunk);
// The sum of the payloads' sizes.
size_t payloadBytesOf(const Chunk& chunk);

}  // namespace daqio::scan::frames
