#include "fcio/orca.h"

namespace daqio::fcio {
namespace {

constexpr uint32_t kRunPacketBytes = 16;

bool takePacket(uint64_t size, uint64_t held, int32_t tag, Record& record, Need& need) {
  need = {size};
  record.tag = tag;
  if (held < size) return false;
  record.size = record.knownSize = record.skippedBytes = static_cast<uint32_t>(size);
  return true;
}

// What starts with no declared data id is either a header, since files can be joined, or damage.
template <class Input>
bool parseHeaderPacket(Input& input, Ending ending, bool isFirst, Record& record, Need& need) {
  const auto first = load<uint32_t>(input.at(0, 4));
  const bool mayBeHeader = isFirst || first <= kMaxOrcaHeaderBytes / 4;
  need = {OrcaLayout::kSignatureBytes};
  if (input.size() < need.bytes && (mayBeHeader || ending == Ending::More)) return false;
  if (input.size() < need.bytes || !OrcaLayout::isHeader(input.at(0, OrcaLayout::kSignatureBytes))) {
    throw Problem{Fault::Corrupt, "an ORCA packet should start here, but the header does not declare its data id"};
  }
  if (first > kMaxOrcaHeaderBytes / 4) throw Problem{Fault::Limit, "the ORCA header is past the limit of 32 MiB"};
  if (first < 4) throw Problem{Fault::Corrupt, "the ORCA header is shorter than its own start"};
  return takePacket(4 * first, input.size(), kOrcaHeader, record, need);
}

}  // namespace

template <class Input>
bool parsePacket(Input& input, Ending ending, const OrcaLayout* layout, Record& record, Need& need) {
  need = {4};
  if (input.size() < 4) return false;
  const auto first = load<uint32_t>(input.at(0, 4));
  const PacketKind kind = layout && first >> 18 ? layout->kindOf(first) : PacketKind::Undeclared;
  if (kind == PacketKind::Undeclared) return parseHeaderPacket(input, ending, !layout, record, need);
  const auto held = static_cast<uint32_t>(std::min<uint64_t>(input.size(), 8));
  const auto size = orcaPacketBytes({input.at(0, held), held});
  need = {8};
  if (!size) return false;
  if (*size == 0) throw Problem{Fault::Corrupt, "an ORCA packet is shorter than its own header"};
  if (kind == PacketKind::Run && *size != kRunPacketBytes) {
    throw Problem{Fault::Corrupt, "an ORCA run packet has " + std::to_string(*size) + " bytes, but must have 16"};
  }
  if (kind != PacketKind::Fcio) {
    if (*size > kMaxUnknownBytes) throw Problem{Fault::Limit, "an ORCA packet is past the limit of 128 MiB"};
    return takePacket(*size, input.size(), kForeign, record, need);
  }
  if (*size < OrcaLayout::kPacketStartBytes) throw Problem{Fault::Corrupt, "an FCIO packet has no stream id"};
  if (!takePacket(OrcaLayout::kPacketStartBytes, input.size(), kOrcaPacketStart, record, need)) return false;
  record.packetStream = load<uint32_t>(input.at(8, 4));
  record.packetBytes = *size - OrcaLayout::kPacketStartBytes;
  return true;
}

template bool parsePacket(HeldInput&, Ending, const OrcaLayout*, Record&, Need&);
template bool parsePacket(FileInput&, Ending, const OrcaLayout*, Record&, Need&);

}  // namespace daqio::fcio
