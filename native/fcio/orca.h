#pragma once

#include <bitset>
#include <string_view>

#include "fcio/frames.h"

namespace daqio::fcio {

// What the header of an ORCA file says about its packets.
class OrcaLayout {
 public:
  static constexpr uint32_t kPacketStartBytes = 12;

  // Takes the whole header packet. Throws Problem, also for a file that holds no FCIO.
  explicit OrcaLayout(Bytes header);

  // Whether a header packet starts with these bytes, of which there must be kSignatureBytes.
  static bool isHeader(const uint8_t* start);
  static constexpr uint32_t kSignatureBytes = 13;
  // The property list in a whole header packet.
  static std::string_view xmlOf(Bytes header);

  bool isFcio(uint32_t firstWord) const { return fcio_[idOf(firstWord)]; }
  bool isListed(uint32_t firstWord) const { return listed_[idOf(firstWord)]; }

  bool operator==(const OrcaLayout&) const = default;

 private:
  class Collector;

  static uint32_t idOf(uint32_t word) { return (word >> 31 ? word & 0xFC000000 : word) >> 18; }

  std::bitset<1 << 14> fcio_, listed_;
};

// Parses what stands between packets' records: the header, the start of an FCIO packet, or a whole other packet.
// `layout` is null before the first header. Returns as the calls of Frames do.
template <class Input>
bool parsePacket(Input& input, Ending ending, const OrcaLayout* layout, Record& record, Need& need);

}  // namespace daqio::fcio
