#pragma once

#include "fcio/dead_time.h"
#include "fcio/decoder.h"

namespace daqio::fcio {

// What a reader adds up as the records pass. It is a value, so that seeking can keep copies.
struct Tracker {
  bool tracksDeadTime = true;
  DeadTimeBook deadTime;
  uint64_t skippedBytes = 0;
  uint64_t events = 0;

  // Takes the record that `decoder` has just given, and makes it kForeign if its stream was not asked for.
  // Returns the dead time of an event or RecEvent, where that is tracked.
  const DeadTime* add(const Decoder& decoder, Record& record) {
    const Parser& parser = decoder.parser();
    if (!parser.isSelected(record.tag) && record.tag != kLost) [[unlikely]] {
      record.tag = kForeign;
      record.skippedBytes = record.size;
    }
    skippedBytes += record.skippedBytes;
    events += isEvent(record.tag);
    if (!tracksDeadTime) return nullptr;
    if (record.tag == kConfig) deadTime.reset(parser.streamIndex(), *record.config);
    if (!isEvent(record.tag) && record.tag != kRecEvent) return nullptr;
    return &deadTime.update(parser.streamIndex(), record.tag == kRecEvent, record.timing, decoder.name(),
                            decoder.offset() - record.size);
  }
};

}  // namespace daqio::fcio
