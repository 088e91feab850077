#include "addon/record_table.h"

#include <stdexcept>

namespace daqio::addon {

RecordTable::RecordTable(MutableBytes memory) : memory_(memory) {
  if (reinterpret_cast<uintptr_t>(memory.data()) % alignof(Entry))
    throw std::invalid_argument("the table is misaligned");
  if (!hasRoom()) throw std::invalid_argument("the table is too small");
}

uint32_t RecordTable::appendDeadTimes(const fcio::Record& record, const uint8_t* bytes, const fcio::Config& config,
                                      const fcio::DeadTime& deadTime) {
  const bool isRecEvent = record.tag == fcio::kRecEvent;
  const bool hasList = !isRecEvent && record.tag != fcio::kEvent;
  const uint32_t count = isRecEvent ? static_cast<uint32_t>(config.adcs) : record.traceCount;
  for (uint32_t i = 0; i < count; i++) {
    // The list was checked, but a caller's shared memory can have changed since.
    const uint32_t trace = hasList ? load<uint16_t>(record.listIn(bytes) + 2 * i) : i;
    append(deadTime.of(trace < config.traces() ? trace : 0));
  }
  return count;
}

void RecordTable::appendDetails(const fcio::Record& record) {
  if (record.tag == fcio::kConfig) {
    for (const int32_t word : configWords(*record.config)) append(word);
    // Entries hold 64-bit values.
    used_ += used_ % 8;
  } else if (fcio::isKnown(record.tag)) {
    for (const fcio::Frame& frame : record.frames) append(frame);
  }
}

void RecordTable::appendTraceList(const fcio::Record& record) {
  for (const uint16_t trace : record.traceList) append<int32_t>(trace);
  // Entries hold 64-bit values.
  used_ += used_ % 8;
}

size_t RecordTable::finish(Header header) {
  store(memory_.data(), header);
  return used_;
}

std::vector<int32_t> configWords(const fcio::Config& c) {
  std::vector<int32_t> words{c.adcs,        c.triggers,     c.eventsamples, c.blprecision, c.sumlength, c.adcbits,
                             c.mastercards, c.triggercards, c.adccards,     c.gps,         c.streamid};
  for (const uint32_t entry : c.tracemap) words.push_back(static_cast<int32_t>(entry));
  return words;
}

}  // namespace daqio::addon
