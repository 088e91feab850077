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

// How a file marks its records: with the 8-byte header above, or with the one word of Rogue's legacy format. That word
// has a type in its top 4 bits, which is given as the channel, and a length in the other 28.
struct Framing {
  bool isLegacy = false;

  size_t headerBytes() const { return isLegacy ? sizeof(uint32_t) : kHeaderBytes; }
  size_t recordBytes(Header header) const { return headerBytes() + header.size; }

  // Reads headerBytes(). Bytes that cannot be a header give one that is not valid.
  Header decode(const uint8_t* from) const {
    if (!isLegacy) [[likely]]
      return decodeHeader(from);
    constexpr uint32_t kLastType = 6;
    const auto word = load<uint32_t>(from);
    const uint32_t type = word >> 28, length = word & 0x0FFFFFFF;
    // Type 0 is data, whose length counts 32-bit words. The other types are text, whose length counts bytes.
    const uint32_t size = type == 0 ? 4 * length : length;
    return {length == 0 || type > kLastType ? UINT32_MAX : size, 0, 0, static_cast<uint8_t>(type)};
  }
};

struct Record {
  Header header;
  Bytes payload;
  uint64_t offset;  // of the header, in the source
};

}  // namespace daqio::rogue
