// native/rogue reads Rogue's data files, which are records back to back: a header, laid out below, and a payload.
// RecordReader (record_reader.h) is the one parser. It first finds out whether the input has the current or the legacy
// framing (recognise.h), and on request skips damage (recovery.h). Lister (lister.h) lists records for JavaScript,
// batch.h splits a payload into its sub-records, and segments.h names the files of a split run. stream/ is the graph
// of stages that frames flow through.
#pragma once

#include <algorithm>
#include <cstdint>

#include "io/bytes.h"

namespace daqio::rogue {

constexpr size_t kHeaderBytes = 8;
// The length word counts the second half of the header as well as the payload.
constexpr uint32_t kLengthBias = 4;
constexpr uint32_t kMaxPayloadBytes = 1u << 30;

// The fields are in the file's order, but `size` is the payload's length, without kLengthBias.
struct Header {
  uint32_t size;  // The length of the payload.
  uint16_t flags;
  uint8_t error;
  uint8_t channel;

  // A length word below the bias wraps around, and so fails here too.
  bool isValid() const { return size <= kMaxPayloadBytes; }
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
  // decodeStrictly() looks at up to this many bytes.
  static constexpr size_t kBytesToJudge = 16;

  bool isLegacy = false;

  size_t headerBytes() const { return isLegacy ? sizeof(uint32_t) : kHeaderBytes; }
  size_t recordBytes(Header header) const { return headerBytes() + header.size; }
  // In the legacy format type 0 is data, and the types 1 to 6 are text.
  bool isText(Header header) const { return isLegacy && header.channel != 0; }

  // The size that a header's first word gives. It is above kMaxPayloadBytes if no header starts with that word.
  uint32_t payloadBytes(const uint8_t* from) const {
    const auto word = load<uint32_t>(from);
    if (!isLegacy) return word - kLengthBias;
    constexpr uint32_t kLastType = 6;
    const uint32_t type = word >> 28, length = word & 0x0FFFFFFF;
    // The length of data counts 32-bit words, and the length of text counts bytes.
    return length == 0 || type > kLastType ? UINT32_MAX : type == 0 ? 4 * length : length;
  }

  // Reads headerBytes(). Bytes that cannot be a header give one that is not valid.
  Header decode(const uint8_t* from) const {
    if (!isLegacy) [[likely]]
      return decodeHeader(from);
    return {payloadBytes(from), 0, 0, static_cast<uint8_t>(from[3] >> 4)};
  }

  // For bytes that may be no header at all: the payload of a text record must also start with printable ASCII.
  Header decodeStrictly(Bytes bytes) const {
    Header header = decode(bytes.data());
    if (!isText(header) || !header.isValid()) return header;
    const Bytes text = bytes.first(std::min({bytes.size(), recordBytes(header), kBytesToJudge})).subspan(headerBytes());
    const auto isPrintable = [](uint8_t byte) {
      return (byte >= ' ' && byte <= '~') || (byte >= '\t' && byte <= '\r');
    };
    if (!std::all_of(text.begin(), text.end(), isPrintable)) header.size = UINT32_MAX;
    return header;
  }
};

struct Record {
  Header header;
  Bytes payload;
  uint64_t offset;  // Where the header starts in the source.
};

}  // namespace daqio::rogue
