#pragma once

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
  uint32_t knownSize = 0;     // less the frames after the last known one
  uint32_t skippedBytes = 0;  // those, and what fixed-size frames hold past their known size
  bool hasEmptyField = false;
  bool endsOddly = false;  // something other than a usual tag follows its known frames

  // Of the three kinds of event and of RecEvent. The arrays are cut to their ten entries.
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

  // The known frames of a Status or an FSP record, and those of a RecEvent from channel_pulses on.
  std::vector<Frame> frames;

  std::shared_ptr<const Config> config;  // of a Config

  // Of kOrcaPacketStart: its stream, and the bytes that follow in the packet.
  uint32_t packetStream = 0;
  uint64_t packetBytes = 0;
};

}  // namespace daqio::fcio
