#pragma once

// An ORCA file is a header packet, whose XML declares the kinds of packet, and then packets of 32-bit words. This file
// finds where each packet ends. Since 2025 a packet holds whole FCIO records, which Parser reads as it does in a plain
// file. earlier_packets.h reads the packets of the years before.

#include <optional>

#include "fcio/frames.h"
#include "fcio/orca_layout.h"

namespace daqio::fcio {

// The size in bytes of the packet that starts `start`, or nothing if `start` ends before the length. Eight bytes are
// always enough. It is 0 for a length that no packet can have. All code that needs a packet's length calls this.
inline std::optional<uint64_t> orcaPacketBytes(Bytes start) {
  constexpr uint32_t kLengthMask = 0x3FFFF;
  if (start.size() < 4) return {};
  const auto first = load<uint32_t>(start.data());
  if (first >> 31) return 4;
  if (first & kLengthMask) return 4 * (first & kLengthMask);
  if (start.size() < 8) return {};
  const auto words = load<uint32_t>(&start[4]);
  return words < 2 ? 0 : uint64_t{4} * words;
}

// Parses the header, the start of an FCIO packet, or a whole packet that holds no FlashCam data. `layout` is null
// before the first header. Returns as the calls of Frames do.
template <class Input>
bool parsePacket(Input& input, Ending ending, const OrcaLayout* layout, Record& record, Need& need);

}  // namespace daqio::fcio
