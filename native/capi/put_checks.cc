#include "capi/put_checks.h"

#include <algorithm>

#include "capi/report.h"
#include "fcio/format.h"

namespace daqio::capi {
namespace {

void checkRange(const char* name, int64_t value, int64_t max) {
  if (value >= 0 && value <= max) return;
  throw std::out_of_range(std::string(name) + " is " + std::to_string(value) + ", outside 0 to " + std::to_string(max));
}

void checkConfig(const fcio_config& config) {
  checkRange("config.adcs", config.adcs, FCIOMaxChannels);
  checkRange("config.triggers", config.triggers, FCIOMaxChannels - config.adcs);
  checkRange("config.eventsamples", config.eventsamples, FCIOMaxSamples);
  checkRange("(adcs + triggers) * (eventsamples + 2)", (config.adcs + config.triggers) * (config.eventsamples + 2),
             FCIOTraceBufferLength);
}

void checkStatus(const fcio_status& status) {
  checkRange("status.cards", status.cards, fcio::kMaxCards);
  // A larger size than card_status has comes from newer writers, and is let through while the cards fit the array.
  const int64_t entriesLeft = fcio::kMaxCards - status.cards + 1;
  checkRange("status.size", status.size,
             std::min<int64_t>(fcio::kMaxSmallFrameBytes, entriesLeft * sizeof(card_status)));
}

template <class Event>
void checkHead(const Event& event) {
  checkRange("timeoffset_size", event.timeoffset_size, fcio::kMaxTimeEntries);
  checkRange("timestamp_size", event.timestamp_size, fcio::kMaxTimeEntries);
  checkRange("deadregion_size", event.deadregion_size, fcio::kMaxTimeEntries);
}

}  // namespace

void checkWritable(const FCIOState& state, int tag) {
  if (tag == FCIOStatus) return checkStatus(*required(state.status, "the state's status"));
  checkConfig(*required(state.config, "the state's config"));
  if (tag == FCIOConfig) return;
  if (tag == FCIORecEvent) {
    checkHead(*required(state.recevent, "the state's recevent"));
    return checkRange("recevent.totalpulses", state.recevent->totalpulses, FCIOMaxPulses);
  }
  checkHead(*required(state.event, "the state's event"));
  if (tag == FCIOEvent) return;
  const int traces = state.config->adcs + state.config->triggers;
  checkRange("event.num_traces", state.event->num_traces, traces);
  for (int i = 0; i < state.event->num_traces; i++) {
    checkRange("an entry of event.trace_list", state.event->trace_list[i], traces - 1);
  }
}

}  // namespace daqio::capi
