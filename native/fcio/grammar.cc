#include "fcio/grammar.h"

#include "fcio/event_grammar.h"

namespace daqio::fcio {

void requireConfigWithinLimits(const Config& config) {
  requireWithin(Fault::Limit, kConfig, "adcs", config.adcs, kMaxChannels);
  requireWithin(Fault::Limit, kConfig, "triggers", config.triggers, kMaxChannels - config.adcs);
  requireWithin(Fault::Limit, kConfig, "eventsamples", config.eventsamples, kMaxSamples);
  requireWithin(Fault::Limit, kConfig, "number of values in an event", config.traces() * config.rowBytes() / 2,
                kTraceBufferLength);
}

template <class Input>
bool parseConfig(Frames<Input>& frames, Record& record) {
  Config config;
  if (!frames.scalar("adcs", config.adcs) || !frames.scalar("triggers", config.triggers) ||
      !frames.scalar("eventsamples", config.eventsamples)) {
    return false;
  }
  requireConfigWithinLimits(config);
  bool isThere = false;
  if (!frames.scalar("blprecision", config.blprecision) || !frames.scalar("sumlength", config.sumlength) ||
      !frames.scalar("adcbits", config.adcbits) || !frames.scalar("mastercards", config.mastercards) ||
      !frames.scalar("triggercards", config.triggercards) || !frames.scalar("adccards", config.adccards) ||
      !frames.scalar("gps", config.gps) || !frames.optional(isThere)) {
    return false;
  }
  config.tracemap.resize(config.traces());
  if (isThere) {
    Frame map;
    if (!frames.exact("tracemap", 4 * config.traces(), map)) return false;
    copyBytes(config.tracemap.data(), {frames.input().at(map.offset, map.size), map.size});
    if (!frames.optional(isThere) || (isThere && !frames.scalar("streamid", config.streamid))) return false;
  }
  record.config = std::make_shared<const Config>(std::move(config));
  return true;
}

// Frames: statustime, then the cards. `type` holds the status, and `rowStride` the size of a card.
template <class Input>
bool parseStatus(Frames<Input>& frames, Record& record) {
  int32_t cards, size;
  record.frames.resize(1);
  if (!frames.scalar("status", record.type) || !frames.fixed("statustime", 4 * kMaxTimeEntries, record.frames[0]) ||
      !frames.scalar("cards", cards) || !frames.scalar("size", size)) {
    return false;
  }
  requireWithin(Fault::Limit, kStatus, "cards", cards, kMaxCards);
  requireWithin(Fault::Limit, kStatus, "size", size, kMaxSmallFrameBytes);
  record.rowStride = static_cast<uint32_t>(size);
  for (int32_t i = 0; i < cards; i++) {
    if (!frames.exact("card", record.rowStride, record.frames.emplace_back())) return false;
  }
  return true;
}

template bool parseConfig(Frames<HeldInput>&, Record&);
template bool parseConfig(Frames<FileInput>&, Record&);
template bool parseStatus(Frames<HeldInput>&, Record&);
template bool parseStatus(Frames<FileInput>&, Record&);

}  // namespace daqio::fcio
