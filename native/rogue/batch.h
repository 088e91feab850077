#pragma once

#include <algorithm>
#include <vector>

#include "io/bytes.h"

namespace daqio::rogue {

enum class Layout { V1, V2, Inverted };

constexpr uint8_t kMaxWidthCode = 5;
// A payload that would have more sub-records than this is not treated as a batch.
constexpr size_t kMaxSubRecords = 1 << 22;
constexpr size_t kV2HeaderBytes = 2;
constexpr size_t kV2DescriptorBytes = 7;

// The bus width in bytes, which is also the size of a V1 header.
constexpr size_t widthOf(uint8_t code) { return size_t{2} << code; }
constexpr size_t descriptorBytes(size_t width) { return std::max<size_t>(width, 8); }
constexpr size_t padded(size_t size, size_t width) { return (size + width - 1) & ~(width - 1); }

struct Descriptor {
  uint32_t size;
  uint8_t tdest, fUser, lUser;
};

struct SubRecord {
  Descriptor descriptor;
  uint32_t start;  // Where its data starts in the batch.
};

struct Batch {
  Layout layout = Layout::V1;
  uint8_t width = 0;             // in bytes; 1 for V2
  std::vector<SubRecord> parts;  // The sub-records, in the order of their data.
};

// Fills `batch`, whose memory is reused, if all of `payload` has this layout.
bool parseBatch(Bytes payload, Layout layout, Batch& batch);

// The same for whichever layout fits best. Where several fit equally, the one that `batch` had before wins.
bool recogniseBatch(Bytes payload, Batch& batch);

// Each of these writes its whole part, padding included, and returns the number of bytes.
size_t encodeV1Header(uint8_t* to, uint8_t widthCode, uint8_t sequence);
size_t encodeV1Descriptor(uint8_t* to, uint8_t widthCode, Descriptor descriptor);
size_t encodeV2Header(uint8_t* to, uint8_t sequence);
size_t encodeV2Descriptor(uint8_t* to, Descriptor descriptor);

}  // namespace daqio::rogue
