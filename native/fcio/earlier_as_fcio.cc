// appendAsFcio, for those who need the bytes of an FCIO record and not only its values.

#include "fcio/earlier_packets.h"

namespace daqio::fcio {

void appendAsFcio(const Record& record, Bytes bytes, std::vector<uint8_t>& out) {
  const auto append = [&](const void* data, size_t size) {
    const size_t start = out.size();
    out.resize(start + size);
    copyBytes(out.data() + start, {static_cast<const uint8_t*>(data), size});
  };
  const auto word = [&](int32_t value) { append(&value, 4); };
  const auto frame = [&](const void* data, size_t size) {
    word(static_cast<int32_t>(size));
    append(data, size);
  };
  word(-record.tag);
  if (record.tag == kConfig) {
    const Config& config = *record.config;
    for (const int32_t value : {config.adcs, config.triggers, config.eventsamples, config.blprecision, config.sumlength,
                                config.adcbits, config.mastercards, config.triggercards, config.adccards, config.gps}) {
      frame(&value, 4);
    }
    frame(config.tracemap.data(), 4 * config.tracemap.size());
    frame(&config.streamid, 4);
    return;
  }
  frame(&record.type, 4);
  frame(&record.pulser, 4);
  for (const Frame times : {record.timeoffset, record.timestamp, record.deadregion}) {
    frame(&bytes[times.offset], times.size);
  }
  frame(&record.traceCount, 4);
  frame(record.traceList.data(), 2 * record.traceCount);
  for (uint32_t i = 0; i < record.traceCount; i++) {
    frame(&bytes[record.rowsOffset + i * record.rowStride], record.rowStride - record.rowsOffset);
  }
}

}  // namespace daqio::fcio
