// Parser::findMark. A record has no length and no sync word, but its tag is followed by frames of well-known sizes.
// Such a pattern of bytes is called a mark. Recovery and the threads of a scan search for marks to find where records
// start.

#include "fcio/parser.h"

namespace daqio::fcio {
namespace {

bool isRecordMark(Bytes bytes) {
  if (bytes.size() < 8) return false;
  const auto word = [&](size_t offset) { return offset + 4 <= bytes.size() ? load<int32_t>(&bytes[offset]) : -1; };
  switch (word(0)) {
    case kProtocolWord:
      return std::memcmp(&bytes[4], kProtocolName.data(), 4) == 0;
    case -kConfig:
      return word(4) == 4 && word(12) == 4 && word(20) == 4;
    case -kEvent:
    case -kSparseEvent:
    case -kEventHeader:
    case -kRecEvent:
      return word(4) == 4 && word(12) == 4 && word(20) >= 0 && word(20) <= 40 && word(20) % 4 == 0;
    case -kStatus:
      return word(4) == 4 && word(12) == 40;
    case -kFspConfig:
      return word(4) == 4 && word(12) >= 0 && word(12) <= 4 * kMaxChannels && word(12) % 4 == 0;
    case -kFspEvent:
      return word(4) == 24;
    case -kFspStatus:
      return word(4) == 112;
    default:
      return false;
  }
}

// Whether one of the kStep offsets from `bytes` on starts a small negative word or the protocol word, which both hold
// a rare pair of bytes. Written so that compilers vectorise it.
constexpr size_t kStep = 64;
bool mayHoldTag(const uint8_t* bytes) {
  uint8_t hits = 0;
  for (size_t i = 0; i < kStep; i++) {
    const uint8_t third = bytes[i + 2], fourth = bytes[i + 3];
    hits |= static_cast<uint8_t>(((third & fourth) == 0xFF) | ((third == 0x65) & (fourth == 0xC4)));
  }
  return hits;
}

size_t findRecordMark(Bytes bytes, size_t from, size_t count) {
  for (size_t start = from; start < count; start += kStep) {
    if (start + kStep + 3 <= bytes.size() && !mayHoldTag(&bytes[start])) continue;
    for (size_t i = start; i < std::min({start + kStep, count, bytes.size()}); i++) {
      if (isRecordMark(bytes.subspan(i))) return i;
    }
  }
  return count;
}

}  // namespace

size_t Parser::findMark(Bytes bytes, size_t count) const {
  if (!isOrca()) return findRecordMark(bytes, 0, count);
  constexpr size_t kLead = OrcaLayout::kPacketStartBytes;
  count = findEarlierPacket(*layout_, bytes, count);
  for (size_t at = kLead; (at = findRecordMark(bytes, at, count + kLead)) < count + kLead; at++) {
    if (layout_->kindOf(load<uint32_t>(&bytes[at - kLead])) == PacketKind::Fcio) return at - kLead;
  }
  return count;
}

}  // namespace daqio::fcio
