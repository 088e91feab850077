#pragma once

// The frames of Event, SparseEvent, EventHeader and RecEvent.

#include "fcio/frames.h"

namespace daqio::fcio {

// Events of this type come from one card, and their dead window concerns its traces alone.
constexpr int32_t kPerCardEventType = 11;

constexpr int64_t cardTime(int64_t pps, int64_t ticks) { return pps * 1'000'000'000 + ticks * 4; }

inline void requireWithin(Fault fault, int32_t tag, const char* name, int64_t value, int64_t max) {
  if (value < 0 || value > max) [[unlikely]]
    refuseValue(fault, tag, name, value, max);
}

// One of the three time arrays, whose missing entries read as 0.
struct TimeEntries {
  const uint8_t* bytes;
  uint32_t size;
  int32_t operator[](uint32_t index) const { return 4 * index < size ? load<int32_t>(bytes + 4 * index) : 0; }
};

// What must be added to the card's clock to get Unix time, in nanoseconds.
inline int64_t unixOffsetOf(TimeEntries timeoffset, const Config& config) {
  return config.gps ? cardTime(timeoffset[2], 0) : cardTime(timeoffset[0], 0) + int64_t{timeoffset[1]} * 1000;
}

inline void setEventTime(Record& record, int64_t unixOffset, TimeEntries timestamp) {
  record.eventnumber = timestamp[0];
  record.timing.now = cardTime(timestamp[1], timestamp[2]);
  record.unixTime = record.timing.now + unixOffset;
}

// Takes the window to concern all traces.
inline void setDeadWindow(Timing& timing, TimeEntries deadregion, const Config& config) {
  timing.deadStart = cardTime(deadregion[0], deadregion[1]);
  timing.deadStop = cardTime(deadregion[2], deadregion[3]);
  timing.firstTrace = 0;
  timing.traceCount = static_cast<uint16_t>(config.traces());
}

template <class Input>
class EventGrammar {
 public:
  // `checksMeaning` adds the checks of plausibility, which memory safety does not depend on.
  EventGrammar(Frames<Input>& frames, const Config& config, Record& record, bool checksMeaning)
      : frames_(frames), config_(config), record_(record), checksMeaning_(checksMeaning) {}

  bool parse() {
    if (!head()) return false;
    if (record_.tag == kEvent) return allRows() && deadregion();
    if (!deadregion()) return false;
    return record_.tag == kSparseEvent ? listedRows() : record_.tag == kEventHeader ? listedHeaders() : pulses();
  }

 private:
  [[gnu::always_inline]] bool timeArray(const char* name, Frame& frame) {
    return frames_.fixed(name, 4 * kMaxTimeEntries, frame, 4);
  }
  // Valid until the input is looked at again.
  TimeEntries entries(Frame frame) { return {frames_.input().at(frame.offset, frame.size), frame.size}; }

  bool head() {
    if (!frames_.scalar("type", record_.type) || !frames_.scalar("pulser", record_.pulser) ||
        !timeArray("timeoffset", record_.timeoffset) || !timeArray("timestamp", record_.timestamp)) {
      return false;
    }
    const int64_t unixOffset = unixOffsetOf(entries(record_.timeoffset), config_);
    setEventTime(record_, unixOffset, entries(record_.timestamp));
    return true;
  }

  bool deadregion() {
    if (!timeArray("deadregion", record_.deadregion)) return false;
    const TimeEntries dead = entries(record_.deadregion);
    Timing& timing = record_.timing;
    setDeadWindow(timing, dead, config_);
    if (record_.type == kPerCardEventType && record_.tag != kEvent && dead.size >= 7 * 4 && checksMeaning_) {
      requireWithin(Fault::Corrupt, record_.tag, "deadregion[5]", dead[5], config_.traces());
      requireWithin(Fault::Corrupt, record_.tag, "deadregion[6]", dead[6], int64_t{config_.traces()} - dead[5]);
      timing.firstTrace = static_cast<uint16_t>(dead[5]);
      timing.traceCount = static_cast<uint16_t>(dead[6]);
    }
    return true;
  }

  void setRows(uint32_t count, uint32_t listOffset, uint32_t offset, uint32_t stride) {
    record_.traceCount = count;
    record_.listOffset = listOffset;
    record_.rowsOffset = offset;
    record_.rowStride = stride;
  }

  bool allRows() {
    Frame rows;
    if (!frames_.exact("traces", config_.traces() * config_.rowBytes(), rows)) return false;
    setRows(config_.traces(), 0, rows.offset, config_.rowBytes());
    return true;
  }

  void checkList(Frame list) {
    const uint8_t* bytes = frames_.input().at(list.offset, list.size);
    for (uint32_t i = 0; i < list.size; i += 2) {
      requireWithin(Fault::Corrupt, record_.tag, "trace_list entry", load<uint16_t>(bytes + i),
                    int64_t{config_.traces()} - 1);
    }
  }

  bool listedRows() {
    int32_t stated;
    Frame list, row;
    if (!frames_.scalar("num_traces", stated)) return false;
    requireWithin(Fault::Corrupt, record_.tag, "num_traces", stated, config_.traces());
    const auto count = static_cast<uint32_t>(stated);
    if (!frames_.exact("trace_list", 2 * count, list)) return false;
    checkList(list);
    const uint32_t start = frames_.position(), stride = 4 + config_.rowBytes();
    setRows(count, list.offset, start + 4, stride);
    if (count > 16) frames_.input().expectStride(stride);
    for (uint32_t i = 0; i < count; i++) {
      if (!frames_.exact("trace", config_.rowBytes(), row)) return frames_.lackUpTo(start + count * stride);
    }
    return true;
  }

  bool listedHeaders() {
    Frame list, headers;
    if (!frames_.array("trace_list", 2, list, 2 * config_.traces())) return false;
    checkList(list);
    if (!frames_.exact("baseline and energy", 2 * list.size, headers)) return false;
    setRows(list.size / 2, list.offset, headers.offset, 4);
    return true;
  }

  bool pulses() {
    int32_t total;
    record_.frames.resize(4);
    Frame* frame = record_.frames.data();
    if (!frames_.scalar("totalpulses", total)) return false;
    requireWithin(Fault::Limit, record_.tag, "totalpulses", total, kMaxPulses);
    if (!frames_.exact("channel_pulses", 4 * static_cast<uint32_t>(config_.adcs), frame[0])) return false;
    if (checksMeaning_) checkPulseCounts(frame[0], total);
    const uint32_t size = 4 * static_cast<uint32_t>(total), end = frames_.position() + 3 * (4 + size);
    return (frames_.exact("flags", size, frame[1]) && frames_.exact("amplitudes", size, frame[2]) &&
            frames_.exact("times", size, frame[3])) ||
           frames_.lackUpTo(end);
  }

  void checkPulseCounts(Frame frame, int32_t total) {
    const TimeEntries counts = entries(frame);
    int64_t sum = 0;
    for (uint32_t i = 0; i < frame.size / 4; i++) {
      requireWithin(Fault::Corrupt, record_.tag, "channel_pulses entry", counts[i], total);
      sum += counts[i];
    }
    if (sum == total) return;
    throw Problem{Fault::Corrupt, "the RecEvent's channel_pulses add up to " + std::to_string(sum) +
                                      ", but its totalpulses is " + std::to_string(total)};
  }

  Frames<Input>& frames_;
  const Config& config_;
  Record& record_;
  bool checksMeaning_;
};

}  // namespace daqio::fcio
