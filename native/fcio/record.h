#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "fcio/config.h"
#include "fcio/format.h"

namespace daqio::fcio {

// A frame's payload, counted from the start of its record.
struct Frame {
  uint32_t offset = 0;
  uint32_t size = 0;
};

// What dead time needs to know of an event, in nanoseconds of the card's clock.
struct Timing {
  int64_t now = 0;
  int64_t deadStart = 0, deadStop = 0;
  uint16_t firstTrace = 0, traceCount = 0;  // the scope
};

// A validated record, or something between records. It holds offsets, and no pointer into the input.
struct Record {
  int32_t tag = 0;
  uint32_t size = 0;
  uint32_t knownSize = 0;     // without the frames after the last known one
  uint32_t skippedBytes = 0;  // The unknown frames, plus what fixed-size frames hold past their known size.
  bool hasEmptyField = false;
  bool isEarlier = false;  // its bytes are the ORCA packets from before 2025, and not FCIO: see earlier_packets.h
  bool endsOddly = false;  // something other than a usual tag follows its known frames

  // For the three kinds of event and for RecEvent. Only the first ten entries of each array are kept.
  int32_t type = 0;
  float pulser = 0;
  int32_t eventnumber = 0;
  int64_t unixTime = 0;
  Timing timing;
  Frame timeoffset, timestamp, deadregion;

  // Of events. An Event has no list, and the rows of an EventHeader hold only baseline and energy.
  uint32_t traceCount = 0;
  uint32_t listOffset = 0;
  uint32_t rowsOffset = 0;
  uint32_t rowStride = 0;
  std::vector<uint16_t> traceList;  // in place of the list at listOffset, if isEarlier

  // How many of the earlier ORCA packets it is made of. A derived Config is made of none.
  uint32_t earlierPacketCount() const {
    return isEarlier && size > 0 ? std::max(static_cast<uint32_t>(traceList.size()), 1u) : 0;
  }

  // The trace list of a SparseEvent or an EventHeader, as unaligned 16-bit values. `bytes` are the record's.
  const uint8_t* listIn(const uint8_t* bytes) const {
    return isEarlier ? reinterpret_cast<const uint8_t*>(traceList.data()) : bytes + listOffset;
  }

  // The known frames of a Status or an FSP record, and those of a RecEvent from channel_pulses on.
  std::vector<Frame> frames;

  std::shared_ptr<const Config> config;  // of a Config

  // Of kOrcaPacketStart: its stream, and the bytes that follow in the packet. An earlier packet has a stream too.
  uint32_t packetStream = 0;
  uint64_t packetBytes = 0;
};

}  // namespace daqio::fcio
