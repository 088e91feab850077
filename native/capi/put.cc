// Writing records from their structs.
#include "capi/connect.h"
#include "capi/output.h"
#include "capi/put_checks.h"
#include "capi/sizes.h"

namespace daqio::capi {
namespace {

class RecordWriter {
 public:
  RecordWriter(Stream& stream, const FCIOState& state) : output_(stream), state_(state) {}

  void write(int tag) {
    checkWritable(state_, tag);
    output_.requireRoom(recordSize(state_, tag));
    output_.writeTag(tag);
    if (tag == FCIOConfig) config(*state_.config);
    if (tag == FCIOStatus) status(*state_.status);
    if (tag == FCIORecEvent) recevent(*state_.recevent);
    if (fcio::isEvent(tag)) event(*state_.event, tag);
    output_.flush();
  }

 private:
  template <class T>
  void array(const T* values, int count) {
    output_.writeFrame(values, sizeof(T) * static_cast<size_t>(count));
  }

  template <class... T>
  void scalars(T... values) {
    (array(&values, 1), ...);
  }

  template <class Event>
  void head(const Event& event) {
    scalars(event.type, event.pulser);
    array(event.timeoffset, event.timeoffset_size);
    array(event.timestamp, event.timestamp_size);
  }

  void config(const fcio_config& config) {
    scalars(config.adcs, config.triggers, config.eventsamples, config.blprecision, config.sumlength, config.adcbits,
            config.mastercards, config.triggercards, config.adccards, config.gps);
    array(config.tracemap, config.adcs + config.triggers);
    scalars(config.streamid);
  }

  void status(const fcio_status& status) {
    scalars(status.status);
    array(status.statustime, fcio::kMaxTimeEntries);
    scalars(status.cards, status.size);
    const auto size = static_cast<size_t>(status.size), zeros = size - std::min(size, sizeof(card_status));
    for (int i = 0; i < status.cards; i++) output_.writeFrame(&status.data[i], size, zeros);
  }

  void event(const fcio_event& event, int tag) {
    const int rowLength = state_.config->eventsamples + 2;
    head(event);
    if (tag == FCIOEvent) array(event.traces, (state_.config->adcs + state_.config->triggers) * rowLength);
    array(event.deadregion, event.deadregion_size);
    if (tag == FCIOEvent) return;
    if (tag == FCIOSparseEvent) scalars(event.num_traces);
    array(event.trace_list, event.num_traces);
    uint32_t headers[FCIOMaxChannels];
    for (int i = 0; i < event.num_traces; i++) {
      const unsigned short* row = event.traces + event.trace_list[i] * rowLength;
      if (tag == FCIOSparseEvent) array(row, rowLength);
      headers[i] = load<uint32_t>(row);
    }
    if (tag == FCIOEventHeader) array(headers, event.num_traces);
  }

  void recevent(const fcio_recevent& event) {
    head(event);
    array(event.deadregion, event.deadregion_size);
    scalars(event.totalpulses);
    array(event.channel_pulses, state_.config->adcs);
    array(event.flags, event.totalpulses);
    array(event.amplitudes, event.totalpulses);
    array(event.times, event.totalpulses);
  }

  Output output_;
  const FCIOState& state_;
};

int put(const char* function, FCIOStream output, FCIOData* data, int tag) {
  return guarded(function, -1, [&] {
    Stream& stream = usable(output);
    const FCIOState state = stateOf(*required(data, "the FCIOData"));
    if (!hasStruct(tag)) return 1;
    RecordWriter(stream, state).write(tag);
    return 0;
  });
}

}  // namespace
}  // namespace daqio::capi

using namespace daqio::capi;

int FCIOPutConfig(FCIOStream output, FCIOData* input) { return put(__func__, output, input, FCIOConfig); }
int FCIOPutStatus(FCIOStream output, FCIOData* input) { return put(__func__, output, input, FCIOStatus); }
int FCIOPutEvent(FCIOStream output, FCIOData* input) { return put(__func__, output, input, FCIOEvent); }
int FCIOPutSparseEvent(FCIOStream output, FCIOData* input) { return put(__func__, output, input, FCIOSparseEvent); }
int FCIOPutEventHeader(FCIOStream output, FCIOData* input) { return put(__func__, output, input, FCIOEventHeader); }
int FCIOPutRecEvent(FCIOStream output, FCIOData* input) { return put(__func__, output, input, FCIORecEvent); }
int FCIOPutRecord(FCIOStream output, FCIOData* input, int tag) { return put(__func__, output, input, tag); }

int FCIOPutState(FCIOStream output, FCIOState* state, int tag) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(output);
    required(state, "the state");
    if (tag == 0) tag = state->last_tag;
    if (!hasStruct(tag)) return -2;
    RecordWriter(stream, *state).write(tag);
    return 0;
  });
}
