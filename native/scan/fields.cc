// The fields of `scan`. One entry gives a field its name and its value, and the type of that value is the column's.
// To add a field, add an entry here, and its type and description to ScanColumns in lib/fcio/scan/fields.ts.

#include <string>

#include "scan/field_entries.h"

namespace daqio::scan {
namespace {

double nanosecondsToSeconds(int64_t nanoseconds) { return static_cast<double>(nanoseconds) / 1e9; }

// LEGEND's number for a channel. It is a double because a large stream id makes it exceed 32 bits.
double rawidOf(const EventRow& row) {
  return (row.config.streamid & 0xFFFF) * 1e6 + row.cardAddress() * 100 + row.cardChannel();
}

constexpr FieldInfo kFields[] = {
    ofHistory("event_index", Origin::Order, [](const History& h) { return static_cast<double>(h.eventsBefore); }),
    ofEvent("eventnumber", [](const EventRow& row) { return row.event.eventnumber; }),
    ofEvent("type", [](const EventRow& row) { return row.event.type; }),
    ofEvent("pulser", [](const EventRow& row) { return row.event.pulser; }),
    ofEvent("num_traces", [](const EventRow& row) { return static_cast<int32_t>(row.event.traceCount); }),
    ofEvent("fpga_time_nsec", [](const EventRow& row) { return row.event.timing.now; }),
    ofEvent("fpga_time_sec", [](const EventRow& row) { return nanosecondsToSeconds(row.event.timing.now); }),
    ofEvent("unix_time_utc_nsec", [](const EventRow& row) { return row.event.unixTime; }),
    ofEvent("unix_time_utc_sec", [](const EventRow& row) { return nanosecondsToSeconds(row.event.unixTime); }),
    ofEvent("trace_idx", [](const EventRow& row) { return row.trace; }),
    ofEvent("card_address", [](const EventRow& row) { return row.cardAddress(); }),
    ofEvent("card_channel", [](const EventRow& row) { return row.cardChannel(); }),

    ofRowHeader("fpga_baseline", [](Trace& trace) { return trace.fpgaBaseline(); }),
    ofRowHeader("fpga_energy", [](Trace& trace) { return trace.fpgaEnergy(); }),

    ofDeadTime("dead_interval_nsec", [](const fcio::DeadTimes& t) { return t.interval; }),
    ofDeadTime("dead_interval_sec", [](const fcio::DeadTimes& t) { return nanosecondsToSeconds(t.interval); }),
    ofDeadTime("dead_time_nsec", [](const fcio::DeadTimes& t) { return t.dead; }),
    ofDeadTime("dead_time_sec", [](const fcio::DeadTimes& t) { return nanosecondsToSeconds(t.dead); }),
    ofDeadTime("run_time_nsec", [](const fcio::DeadTimes& t) { return t.run; }),
    ofDeadTime("run_time_sec", [](const fcio::DeadTimes& t) { return nanosecondsToSeconds(t.run); }),
    ofDeadTime("life_time_nsec", [](const fcio::DeadTimes& t) { return fcio::lifeTime(t); }),
    ofDeadTime("life_time_sec", [](const fcio::DeadTimes& t) { return nanosecondsToSeconds(fcio::lifeTime(t)); }),

    ofSamples("wf_min", [](Trace& trace) { return trace.min(); }),
    ofSamples("wf_max", [](Trace& trace) { return trace.max(); }),
    ofSamples("wf_argmax", [](Trace& trace) { return trace.firstIndexOf(trace.max()); }),
    ofSamples("wf_sum", [](Trace& trace) { return trace.sum(); }),
    ofSamples("wf_baseline", [](Trace& trace) { return trace.baseline(); }),
    ofSamples("wf_noise", [](Trace& trace) { return trace.noise(); }),
    ofSamples("wf_amplitude", [](Trace& trace) { return trace.max() - trace.baseline(); }),
    // RowBuilder copies the samples, since this is the only column whose rows differ in length.
    columnOf<uint16_t>("waveform", Origin::Samples),

    ofEvent("streamid", [](const EventRow& row) { return row.config.streamid; }),
    ofEvent("rawid", [](const EventRow& row) { return rawidOf(row); }),
    ofEvent("file", [](const EventRow& row) { return row.file; }),

    ofPulse("bl_mean", Uses::BaselineSamples, [](Pulse& pulse) { return pulse.baselineMean(); }),
    ofPulse("bl_std", Uses::BaselineSamples, [](Pulse& pulse) { return pulse.baselineDeviation(); }),
    ofPulse("bl_slope", Uses::BaselineSamples, [](Pulse& pulse) { return pulse.baselineSlope(); }),
    ofPulse("pz_slope", Uses::Tail, [](Pulse& pulse) { return pulse.tail().slope; }),
    ofPulse("pz_std", Uses::Tail, [](Pulse& pulse) { return pulse.tail().deviation; }),
    ofPulse("trapEmax", Uses::Trapezoid, [](Pulse& pulse) { return pulse.energy(); }),
    ofPulse("trapEftp", Uses::Timing | Uses::Pickoff, [](Pulse& pulse) { return pulse.pickedEnergy(); }),
    ofPulse("tp_0", Uses::Start, [](Pulse& pulse) { return pulse.timeOf(pulse.start()); }),
    ofPulse("tp_10", Uses::Timing, [](Pulse& pulse) { return pulse.timeOf(pulse.risePoints().at10); }),
    ofPulse("tp_50", Uses::Timing, [](Pulse& pulse) { return pulse.timeOf(pulse.risePoints().at50); }),
    ofPulse("tp_90", Uses::Timing, [](Pulse& pulse) { return pulse.timeOf(pulse.risePoints().at90); }),
    ofPulse("tp_99", Uses::Timing, [](Pulse& pulse) { return pulse.timeOf(pulse.risePoints().at99); }),
    ofPulse("A_max", Uses::Start, [](Pulse& pulse) { return pulse.largestCurrent(); }),
    ofPulse("AoE", Uses::Timing, [](Pulse& pulse) { return pulse.largestCurrent() / pulse.energy(); }),
    ofPulse("charge", Uses::Charge, [](Pulse& pulse) { return pulse.charge(); }),
};

constexpr size_t positionOfField(std::string_view name) {
  size_t index = 0;
  while (index < std::size(kFields) && kFields[index].name != name) index++;
  return index;
}

constexpr bool hasUniqueFieldNames() {
  for (size_t index = 0; index < std::size(kFields); index++) {
    if (positionOfField(kFields[index].name) != index) return false;
  }
  return true;
}
static_assert(hasUniqueFieldNames(), "two fields have the same name");

}  // namespace

constinit const Field Field::TraceIdx{positionOfField("trace_idx")};
constinit const Field Field::Waveform{positionOfField("waveform")};

std::span<const FieldInfo> allFields() { return kFields; }

Field Field::named(std::string_view name) {
  const size_t index = positionOfField(name);
  if (index == std::size(kFields)) throw std::out_of_range("there is no field '" + std::string(name) + "'");
  return {index};
}

}  // namespace daqio::scan
