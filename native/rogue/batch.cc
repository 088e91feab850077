#include "rogue/batch.h"

#include <limits>

namespace daqio::rogue {
namespace {

constexpr size_t kWidthCodeAt = 7;

// A score of how unlikely a layout is for a payload. It counts unexpected width codes, and empty sub-records, which is
// what a run of zeros parses as.
using Oddity = size_t;
constexpr Oddity kNoFit = std::numeric_limits<Oddity>::max();

Descriptor decodeDescriptor(const uint8_t* from) { return {load<uint32_t>(from), from[4], from[5], from[6]}; }

// Each walk calls `visit` for every sub-record that it finds, even if the layout later turns out not to fit.
template <class Visit>
Oddity walkFromEnd(Bytes payload, size_t headerBytes, size_t width, size_t tailBytes, Visit visit) {
  if (payload.size() < headerBytes) return kNoFit;
  Oddity oddity = 0;
  for (size_t end = payload.size(); end > headerBytes;) {
    if (end - headerBytes < tailBytes) return kNoFit;
    end -= tailBytes;
    const Descriptor descriptor = decodeDescriptor(&payload[end]);
    oddity += descriptor.size == 0 || (width > 1 && (payload[end + kWidthCodeAt] & 15) != payload[0] >> 4);
    if (padded(descriptor.size, width) > end - headerBytes) return kNoFit;
    end -= padded(descriptor.size, width);
    visit(SubRecord{descriptor, static_cast<uint32_t>(end)});
  }
  return oddity;
}

template <class Visit>
Oddity walkFromStart(Bytes payload, size_t width, size_t alignment, Visit visit) {
  Oddity oddity = 0;
  for (size_t at = 0; at < payload.size();) {
    if (payload.size() - at < descriptorBytes(width)) return kNoFit;
    if (payload[at + kWidthCodeAt] != payload[kWidthCodeAt]) return kNoFit;
    const Descriptor descriptor = decodeDescriptor(&payload[at]);
    at += descriptorBytes(width);
    if (padded(descriptor.size, alignment) > payload.size() - at) return kNoFit;
    oddity += descriptor.size == 0;
    visit(SubRecord{descriptor, static_cast<uint32_t>(at)});
    at += padded(descriptor.size, alignment);
  }
  return oddity;
}

// The bus width if the payload starts as this layout does, or else 0.
size_t widthIn(Bytes payload, Layout layout) {
  if (payload.size() < (layout == Layout::Inverted ? kWidthCodeAt + 1 : kV2HeaderBytes)) return 0;
  const int version = payload[0] & 15;
  if (layout == Layout::V2) return version == 2 ? 1 : 0;
  const uint8_t code = layout == Layout::V1 ? payload[0] >> 4 : payload[kWidthCodeAt];
  return code <= kMaxWidthCode && (layout == Layout::Inverted || version == 1) ? widthOf(code) : 0;
}

struct Reading {
  Layout layout;
  bool isPadded = true;
};

template <class Visit>
Oddity walk(Bytes payload, Reading reading, Visit visit) {
  const size_t width = widthIn(payload, reading.layout);
  if (width == 0) return kNoFit;
  if (reading.layout == Layout::V1) return walkFromEnd(payload, width, width, descriptorBytes(width), visit);
  if (reading.layout == Layout::V2) return walkFromEnd(payload, kV2HeaderBytes, width, kV2DescriptorBytes, visit);
  return walkFromStart(payload, width, reading.isPadded ? width : 1, visit);
}

// Chooses the layout with the lowest Oddity, and the first one of a tie. Only that layout's sub-records are stored.
bool parseBest(Bytes payload, std::initializer_list<Reading> readings, Batch& batch) {
  Reading best{};
  Oddity least = kNoFit;
  for (const Reading reading : readings) {
    size_t parts = 0;
    const Oddity oddity = walk(payload, reading, [&](const SubRecord&) { parts++; });
    if (oddity < least && parts <= kMaxSubRecords) {
      best = reading;
      least = oddity;
    }
    if (least == 0) break;
  }
  batch.parts.clear();
  if (least == kNoFit) return false;
  batch.layout = best.layout;
  batch.width = static_cast<uint8_t>(widthIn(payload, best.layout));
  walk(payload, best, [&](const SubRecord& part) { batch.parts.push_back(part); });
  if (best.layout != Layout::Inverted) std::reverse(batch.parts.begin(), batch.parts.end());
  return true;
}

constexpr Reading kUnpadded{Layout::Inverted, false};

}  // namespace

bool parseBatch(Bytes payload, Layout layout, Batch& batch) {
  return layout == Layout::Inverted ? parseBest(payload, {{layout}, kUnpadded}, batch)
                                    : parseBest(payload, {{layout}}, batch);
}

bool recogniseBatch(Bytes payload, Batch& batch) {
  // V1 and V2 differ in their first byte, so a payload can fit only one of them.
  return batch.layout == Layout::Inverted
             ? parseBest(payload, {{Layout::Inverted}, kUnpadded, {Layout::V1}, {Layout::V2}}, batch)
             : parseBest(payload, {{Layout::V1}, {Layout::V2}, {Layout::Inverted}, kUnpadded}, batch);
}

size_t encodeV1Header(uint8_t* to, uint8_t widthCode, uint8_t sequence) {
  std::memset(to, 0, widthOf(widthCode));
  to[0] = static_cast<uint8_t>(widthCode << 4 | 1);
  to[1] = sequence;
  return widthOf(widthCode);
}

size_t encodeV1Descriptor(uint8_t* to, uint8_t widthCode, Descriptor descriptor) {
  const size_t bytes = descriptorBytes(widthOf(widthCode));
  std::memset(to, 0, bytes);
  encodeV2Descriptor(to, descriptor);
  to[kWidthCodeAt] = widthCode;
  return bytes;
}

size_t encodeV2Header(uint8_t* to, uint8_t sequence) {
  to[0] = 2;
  to[1] = sequence;
  return kV2HeaderBytes;
}

size_t encodeV2Descriptor(uint8_t* to, Descriptor descriptor) {
  store(to, descriptor.size);
  to[4] = descriptor.tdest;
  to[5] = descriptor.fUser;
  to[6] = descriptor.lUser;
  return kV2DescriptorBytes;
}

}  // namespace daqio::rogue
