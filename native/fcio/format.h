#pragma once

#include <cstdint>
#include <string_view>

namespace daqio::fcio {

enum Tag : int32_t {
  kConfig = 1,
  kEvent = 3,
  kStatus = 4,
  kRecEvent = 5,
  kSparseEvent = 6,
  kEventHeader = 7,
  kFspConfig = 8,
  kFspEvent = 9,
  kFspStatus = 10,

  // The bytes between records get tags of our own. They are negative, so they cannot occur in a stream.
  kProtocolHeader = -1,
  kLateFrames = -2,  // frames of the previous record that came after it had been delivered
  kOrcaHeader = -3,
  kOrcaPacketStart = -4,  // the three words before a packet's records
  kForeign = -5,          // other packets, padding, and the streams that were not asked for
  kLost = -6,             // what recovery skipped
};

constexpr bool isEvent(int32_t tag) { return tag == kEvent || tag == kSparseEvent || tag == kEventHeader; }
constexpr bool isKnown(int32_t tag) { return tag == kConfig || (tag >= kEvent && tag <= kFspStatus); }

// Such as "Event", and "record" for an unknown tag.
const char* tagName(int32_t tag);

constexpr int32_t kProtocolWord = -1000000001;
constexpr uint32_t kProtocolHeaderBytes = 68;
constexpr std::string_view kProtocolName = "FlashCamV1";

constexpr int32_t kMaxChannels = 2400;
constexpr int32_t kMaxSamples = 32768;
constexpr int32_t kMaxPulses = 26400000;
constexpr int32_t kTraceBufferLength = 22021440;
constexpr int32_t kMaxCards = 256;
constexpr uint32_t kMaxTimeEntries = 10;

// Real tags are small. Almost a quarter of all random words have the form of a tag too, but with a large value.
constexpr int32_t kMaxBelievableTag = 0xFFFF;

// Our own limits, far above real use.
constexpr uint32_t kMaxSmallFrameBytes = 64 << 10;  // any known frame but samples and pulses
constexpr uint32_t kMaxUnknownBytes = 128 << 20;    // one record's unknown frames, or a foreign ORCA packet
constexpr uint32_t kMaxOrcaHeaderBytes = 32 << 20;
constexpr uint32_t kMaxOrcaStreams = 256;

}  // namespace daqio::fcio
