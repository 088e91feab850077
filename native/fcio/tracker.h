#pragma once

#include "fcio/decoder.h"
#include "fcio/run_clock.h"

namespace daqio::fcio {

// What a reader adds up as the records pass. It is a value, so that seeking can keep copies.
struct Tracker {
  bool tracksDeadTime = true;
  DeadTimeBook deadTime;
  uint64_t skippedBytes = 0;
  uint64_t events = 0;
  bool tracksRunTime = false;    // needs tracksDeadTime
  Elapsed elapsed;               // with tracksRunTime, what the latest event or RecEvent added to its stream
  std::vector<RunClock> clocks;  // two for each stream: of its events, and of its RecEvents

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
    if (tracksRunTime) addRunTime(decoder, record);
    if (record.tag == kConfig) deadTime.reset(parser.streamIndex(), *record.config);
    if (!isEvent(record.tag) && record.tag != kRecEvent) return nullptr;
    return &deadTime.update(parser.streamIndex(), record.tag == kRecEvent, record.timing, decoder.name(),
                            decoder.offset() - record.size);
  }

 private:
  void addRunTime(const Decoder& decoder, const Record& record) {
    const size_t first = 2 * decoder.parser().streamIndex();
    if (record.tag == kConfig) {
      clocks.resize(std::max(clocks.size(), first + 2));
      clocks[first] = clocks[first + 1] = RunClock(record.config->traces());
    } else if (record.tag == kLost) {
      for (RunClock& clock : clocks) clock.interrupt();
    } else if (isEvent(record.tag) || record.tag == kRecEvent) {
      const RunClock::Event event{record.timing, mayStartRun(record.eventnumber)};
      elapsed = clocks[first + (record.tag == kRecEvent)].add(event, decoder.name(), decoder.offset() - record.size);
    }
  }
};

}  // namespace daqio::fcio
