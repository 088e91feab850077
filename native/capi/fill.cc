#include "capi/fill.h"

#include <numeric>

namespace daqio::capi {
namespace {

// The parser's limits are what keeps every copy below inside its array.
static_assert(FCIOMaxChannels == fcio::kMaxChannels && FCIOMaxPulses == fcio::kMaxPulses &&
              FCIOTraceBufferLength == fcio::kTraceBufferLength &&
              sizeof(fcio_status::data) == fcio::kMaxCards * sizeof(card_status));

// Entries past the frame's keep their values, as they do in FlashCam's library.
int fillEntries(Input& input, fcio::Frame frame, int (&entries)[fcio::kMaxTimeEntries]) {
  input.copy(entries, frame);
  return static_cast<int>(frame.size / sizeof(int));
}

template <class Fixed>
void fillFixed(Input& input, fcio::Frame frame, Fixed& to) {
  std::memset(&to, 0, sizeof to);
  input.copy(&to, {frame.offset, std::min<uint32_t>(frame.size, sizeof to)});
}

template <class Event>
void fillHead(Input& input, Event& event) {
  const fcio::Record& record = input.record();
  event.type = record.type;
  event.pulser = record.pulser;
  event.deadregion_size = fillEntries(input, record.deadregion, event.deadregion);
  event.timeoffset_size = fillEntries(input, record.timeoffset, event.timeoffset);
  event.timestamp_size = fillEntries(input, record.timestamp, event.timestamp);
}

}  // namespace

void fill(Input& input, fcio_config& config) {
  const fcio::Config& from = input.config();
  config.streamid = from.streamid;
  config.adcs = from.adcs;
  config.triggers = from.triggers;
  config.eventsamples = from.eventsamples;
  config.adcbits = from.adcbits;
  config.sumlength = from.sumlength;
  config.blprecision = from.blprecision;
  config.mastercards = from.mastercards;
  config.triggercards = from.triggercards;
  config.adccards = from.adccards;
  config.gps = from.gps;
  std::copy(from.tracemap.begin(), from.tracemap.end(), config.tracemap);
}

void fill(Input& input, fcio_event& event) {
  const fcio::Record& record = input.record();
  const uint32_t count = record.traceCount, rowBytes = input.config().rowBytes();
  fillHead(input, event);
  event.num_traces = static_cast<int>(count);
  if (record.tag == fcio::kEvent) {
    event.deadregion[5] = 0;
    event.deadregion[6] = event.num_traces;
    std::iota(event.trace_list, event.trace_list + count, uint16_t{0});
    return input.copy(event.traces, {record.rowsOffset, count * rowBytes});
  }
  input.copy(event.trace_list, {record.listOffset, 2 * count});
  const uint32_t size = record.tag == fcio::kSparseEvent ? rowBytes : 4;
  for (uint32_t i = 0; i < count; i++) {
    // Checked again, since another thread or process can change a memory peer's block under the parser.
    const uint32_t trace = std::min<uint32_t>(event.trace_list[i], input.config().traces() - 1);
    input.copy(event.traces + trace * (rowBytes / 2), {record.rowsOffset + i * record.rowStride, size});
  }
}

void fill(Input& input, fcio_status& status) {
  const fcio::Record& record = input.record();
  status.status = record.type;
  status.cards = static_cast<int>(record.frames.size() - 1);
  status.size = static_cast<int>(record.rowStride);
  fillFixed(input, record.frames[0], status.statustime);
  for (size_t i = 1; i < record.frames.size(); i++) fillFixed(input, record.frames[i], status.data[i - 1]);
}

void fill(Input& input, fcio_recevent& recevent) {
  const std::vector<fcio::Frame>& frames = input.record().frames;
  fillHead(input, recevent);
  recevent.totalpulses = static_cast<int>(frames[1].size / sizeof(int));
  input.copy(recevent.channel_pulses, frames[0]);
  input.copy(recevent.flags, frames[1]);
  input.copy(recevent.amplitudes, frames[2]);
  input.copy(recevent.times, frames[3]);
}

void pointAtRows(const fcio::Config& config, fcio_event& event) {
  for (uint32_t i = 0; i < config.traces(); i++) {
    event.theader[i] = event.traces + i * (config.rowBytes() / 2);
    event.trace[i] = event.theader[i] + 2;
  }
}

}  // namespace daqio::capi
