#include "capi/sizes.h"

#include <algorithm>
#include <cstdio>

#include "capi/report.h"
#include "fcio/format.h"
#include "fcio_utils.h"

namespace daqio::capi {
namespace {

constexpr uint64_t kTag = 4, kScalar = 8;

constexpr uint64_t count(int64_t value) { return static_cast<uint64_t>(std::max<int64_t>(value, 0)); }
constexpr uint64_t frame(uint64_t bytes) { return 4 + bytes; }

template <class Event>
uint64_t headSize(const Event& event) {
  return kTag + 2 * kScalar + frame(4 * count(event.timeoffset_size)) + frame(4 * count(event.timestamp_size)) +
         frame(4 * count(event.deadregion_size));
}

}  // namespace

uint64_t recordSize(const FCIOState& state, int tag) {
  if (tag == FCIOStatus) {
    if (!state.status) return 0;
    const uint64_t cards = count(state.status->cards) * frame(count(state.status->size));
    return kTag + 3 * kScalar + frame(sizeof state.status->statustime) + cards;
  }
  if (!state.config) return 0;
  const uint64_t traces = count(state.config->adcs) + count(state.config->triggers);
  if (tag == FCIOConfig) return kTag + 11 * kScalar + frame(4 * traces);
  if (tag == FCIORecEvent) {
    if (!state.recevent) return 0;
    const uint64_t pulses = 3 * frame(4 * count(state.recevent->totalpulses));
    return headSize(*state.recevent) + kScalar + frame(4 * count(state.config->adcs)) + pulses;
  }
  if (!state.event) return 0;
  const uint64_t head = headSize(*state.event), listed = count(state.event->num_traces);
  const uint64_t row = 2 * (count(state.config->eventsamples) + 2);
  if (tag == FCIOEvent) return head + frame(traces * row);
  return head + frame(2 * listed) + (tag == FCIOSparseEvent ? kScalar + listed * frame(row) : frame(4 * listed));
}

}  // namespace daqio::capi

using namespace daqio::capi;

void FCIOStateCalculateRecordSizes(FCIOState* state, FCIORecordSizes* sizes) {
  if (!state || !sizes) return report(kError, "an argument is null", __func__);
  sizes->protocol = daqio::fcio::kProtocolHeaderBytes;
  sizes->config = recordSize(*state, FCIOConfig);
  sizes->event = recordSize(*state, FCIOEvent);
  sizes->sparseevent = recordSize(*state, FCIOSparseEvent);
  sizes->eventheader = recordSize(*state, FCIOEventHeader);
  sizes->status = recordSize(*state, FCIOStatus);
}

void FCIOCalculateRecordSizes(FCIOData* data, FCIORecordSizes* sizes) {
  if (!data) return report(kError, "the FCIOData is null", __func__);
  FCIOState state = stateOf(*data);
  FCIOStateCalculateRecordSizes(&state, sizes);
}

void FCIOStateMeasureRecordSizes(FCIOState* state, FCIORecordSizes* sizes) {
  FCIOStateCalculateRecordSizes(state, sizes);
}

void FCIOMeasureRecordSizes(FCIOData* data, FCIORecordSizes* sizes) { FCIOCalculateRecordSizes(data, sizes); }

void FCIOPrintRecordSizes(FCIORecordSizes sizes) {
  std::fprintf(stderr,
               "protocol    %zu bytes\nconfig      %zu bytes\nevent       %zu bytes\nsparseevent %zu bytes\n"
               "eventheader %zu bytes\nstatus      %zu bytes\nfspconfig   %zu bytes\nfspevent    %zu bytes\n"
               "fspstatus   %zu bytes\n",
               sizes.protocol, sizes.config, sizes.event, sizes.sparseevent, sizes.eventheader, sizes.status,
               sizes.fspconfig, sizes.fspevent, sizes.fspstatus);
}
