#pragma once

#include <cstdint>

#include "io/bytes.h"

namespace daqio::rogue {

constexpr size_t kHeaderBytes = 8;
// The length word counts the second half of the header as well as the payload.
constexpr uint32_t kLengthBias = 4;
constexpr uint32_t kMaxPayloadBytes = 1u << 30;

// Laid out as in the file, but for the bias.
struct Header {
  uint32_t size;  // of the payload
  uint16_t flags;
  uint8_t error;
  uint8_t channel;

  // A length word below the bias wraps around, and so fails here too.
  bool isValid() const { return size <= kMaxPayloadBytes; }
  size_t recordBytes() const { return kHeaderBytes + size; }
};
static_assert(sizeof(Header) == kHeaderBytes);

inline Header decodeHeader(const uint8_t* from) {
  Header header = load<Header>(from);
  header.size -= kLengthBias;
  return header;
}

// Writes kHeaderBytes.
inline void encodeHeader(uint8_t* to, Header header) {
  header.size += kLengthBias;
  store(to, header);
}

struct Record {
  Header header;
  Bytes payload;
  uint64_t offset;  // of the header, in the source
};

}  // namespace daqio::rogue
