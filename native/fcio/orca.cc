#include "fcio/orca.h"

#include <charconv>
#include <optional>

#include "fcio/plist.h"

namespace daqio::fcio {
namespace {

constexpr uint32_t kLengthMask = 0x3FFFF;
// Garbage reads as packets too, and would swallow real ones. So a packet that the header does not list must soon be
// followed by one that it does.
constexpr int kMaxUnlistedPackets = 64;

bool lack(Need& need, uint64_t bytes, bool isOnlyLook = false) {
  need = {bytes, isOnlyLook};
  return false;
}

template <class Input>
uint32_t wordAt(Input& input, uint64_t offset) {
  return load<uint32_t>(input.at(static_cast<uint32_t>(offset), 4));
}

// The size of the packet at `offset`, or nothing if the input ends before its length.
template <class Input>
std::optional<uint64_t> packetSize(Input& input, uint64_t offset) {
  if (input.size() < offset + 4) return {};
  const uint32_t first = wordAt(input, offset);
  if (first >> 31) return 4;
  if (first <= kLengthMask) throw Problem{Fault::Corrupt, "an ORCA packet has no data id"};
  if (first & kLengthMask) return 4 * (first & kLengthMask);
  if (input.size() < offset + 8) return {};
  const uint32_t words = wordAt(input, offset + 4);
  if (words < 2) throw Problem{Fault::Corrupt, "an ORCA packet is shorter than its own header"};
  return uint64_t{4} * words;
}

template <class Input>
bool isVouchedFor(Input& input, Ending ending, const OrcaLayout& layout, Need& need) {
  uint64_t offset = 0;
  for (int i = 0; i <= kMaxUnlistedPackets && offset <= kMaxUnknownBytes; i++) {
    if (input.size() < offset + 4) {
      return (ending != Ending::More && input.size() >= offset) || lack(need, offset + 4, input.size() >= offset);
    }
    if (layout.isListed(wordAt(input, offset))) return true;
    const auto size = packetSize(input, offset);
    if (!size) return lack(need, offset + 8);
    offset += *size;
  }
  throw Problem{Fault::Corrupt, "an ORCA packet has a data id that the header does not list"};
}

bool takePacket(uint64_t size, uint64_t held, int32_t tag, Record& record, Need& need) {
  if (held < size) return lack(need, size);
  record.tag = tag;
  record.size = record.knownSize = record.skippedBytes = static_cast<uint32_t>(size);
  return true;
}

}  // namespace

// Finds dataDescription → object → record → dataId and decoder.
class OrcaLayout::Collector final : public PlistVisitor {
 public:
  explicit Collector(OrcaLayout& layout) : layout_(layout) {}

  bool sawEarlierPackets = false;

  void begin(std::string_view key, bool) override {
    if (++depth_ == 2) isInDescription_ = key == "dataDescription";
    if (depth_ != kRecordDepth) return;
    id_.reset();
    isFcio_ = false;
  }

  void end() override {
    if (depth_-- != kRecordDepth || !id_) return;
    layout_.listed_.set(idOf(*id_));
    if (isFcio_ && *id_ >> 31 == 0) layout_.fcio_.set(idOf(*id_));
  }

  void value(std::string_view key, std::string_view, std::string_view text) override {
    if (depth_ != kRecordDepth || !isInDescription_) return;
    if (key == "decoder") {
      isFcio_ = text == "ORFCIOConfigDecoder" || text == "ORFCIOEventDecoder" || text == "ORFCIOEventHeaderDecoder" ||
                text == "ORFCIOStatusDecoder";
      sawEarlierPackets |= text.starts_with("ORFlashCam");
    } else if (key == "dataId") {
      int64_t id = 0;
      text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
      if (std::from_chars(text.data(), text.data() + text.size(), id).ec == std::errc())
        id_ = static_cast<uint32_t>(id);
    }
  }

 private:
  static constexpr int kRecordDepth = 4;

  OrcaLayout& layout_;
  int depth_ = 0;
  bool isInDescription_ = false, isFcio_ = false;
  std::optional<uint32_t> id_;
};

OrcaLayout::OrcaLayout(Bytes header) {
  Collector collector(*this);
  parsePlist(xmlOf(header), collector);
  if (fcio_.any()) return;
  throw Problem{Fault::Format, collector.sawEarlierPackets
                                   ? "this ORCA file has the earlier FlashCam packets (ORFlashCam…Decoder), which are "
                                     "not FCIO; daqio reads the FCIO packets that ORCA has written since 2025"
                                   : "this ORCA file has no FCIO packets"};
}

bool OrcaLayout::isHeader(const uint8_t* start) { return std::memcmp(start + 8, "<?xml", 5) == 0; }

std::string_view OrcaLayout::xmlOf(Bytes header) {
  if (header.size() < 8 || load<uint32_t>(&header[4]) > header.size() - 8) {
    throw Problem{Fault::Corrupt, "the ORCA header's property list is longer than its packet"};
  }
  return {reinterpret_cast<const char*>(header.data()) + 8, load<uint32_t>(&header[4])};
}

template <class Input>
bool parsePacket(Input& input, Ending ending, const OrcaLayout* layout, Record& record, Need& need) {
  if (input.size() < 4) return lack(need, 4);
  const uint32_t first = wordAt(input, 0);
  // A later header starts a file that was joined on.
  if (!layout || first <= kLengthMask || !layout->isListed(first)) {
    const bool canTell = input.size() >= OrcaLayout::kSignatureBytes;
    if (!canTell && ending == Ending::More) return lack(need, OrcaLayout::kSignatureBytes, true);
    if (canTell && OrcaLayout::isHeader(input.at(0, OrcaLayout::kSignatureBytes))) {
      if (first > kMaxOrcaHeaderBytes / 4) throw Problem{Fault::Limit, "the ORCA header is past the limit of 32 MiB"};
      if (first < 4) throw Problem{Fault::Corrupt, "the ORCA header is shorter than its own start"};
      return takePacket(4 * first, input.size(), kOrcaHeader, record, need);
    }
    if (!layout || (!canTell && first <= kLengthMask)) return lack(need, OrcaLayout::kSignatureBytes);
    if (!isVouchedFor(input, ending, *layout, need)) return false;
  }
  const auto size = packetSize(input, 0);
  if (!size) return lack(need, 8);
  if (!layout->isFcio(first)) {
    if (*size > kMaxUnknownBytes) throw Problem{Fault::Limit, "an ORCA packet is past the limit of 128 MiB"};
    return takePacket(*size, input.size(), kForeign, record, need);
  }
  if (*size < OrcaLayout::kPacketStartBytes) throw Problem{Fault::Corrupt, "an FCIO packet has no stream id"};
  if (!takePacket(OrcaLayout::kPacketStartBytes, input.size(), kOrcaPacketStart, record, need)) return false;
  record.packetStream = wordAt(input, 8);
  record.packetBytes = *size - OrcaLayout::kPacketStartBytes;
  return true;
}

template bool parsePacket(HeldInput&, Ending, const OrcaLayout*, Record&, Need&);
template bool parsePacket(FileInput&, Ending, const OrcaLayout*, Record&, Need&);

}  // namespace daqio::fcio
