#pragma once

#include <cstdint>
#include <string_view>

namespace daqio::scan {

// In the order of kFields.
enum class Field {
  Eventnumber,
  Type,
  Pulser,
  NumTraces,
  FpgaTimeNsec,
  FpgaTimeSec,
  UnixTimeNsec,
  UnixTimeSec,
  TraceIdx,
  CardAddress,
  CardChannel,
  FpgaBaseline,
  FpgaEnergy,
  WfMin,
  WfMax,
  WfArgmax,
  WfSum,
  WfBaseline,
  WfNoise,
  WfAmplitude,
  Waveform,
  EventIndex,
  DeadIntervalNsec,
  DeadIntervalSec,
  DeadTimeNsec,
  DeadTimeSec,
  RunTimeNsec,
  RunTimeSec,
  LifeTimeNsec,
  LifeTimeSec,
};

// What a field is made from, which decides what is read and where the work is done.
enum class Origin {
  Event,      // the event's header and trace list
  RowHeader,  // the two values before a trace's samples
  Samples,
  Order,     // the number of events before it
  DeadTime,  // all the events before it
};

struct FieldInfo {
  std::string_view name;
  Origin origin;
  uint32_t bytes;  // of a value, and for the waveform of a sample
};

inline constexpr FieldInfo kFields[] = {
    {"eventnumber", Origin::Event, 4},
    {"type", Origin::Event, 4},
    {"pulser", Origin::Event, 4},
    {"num_traces", Origin::Event, 4},
    {"fpga_time_nsec", Origin::Event, 8},
    {"fpga_time_sec", Origin::Event, 8},
    {"unix_time_utc_nsec", Origin::Event, 8},
    {"unix_time_utc_sec", Origin::Event, 8},
    {"trace_idx", Origin::Event, 2},
    {"card_address", Origin::Event, 2},
    {"card_channel", Origin::Event, 2},
    {"fpga_baseline", Origin::RowHeader, 8},
    {"fpga_energy", Origin::RowHeader, 8},
    {"wf_min", Origin::Samples, 2},
    {"wf_max", Origin::Samples, 2},
    {"wf_argmax", Origin::Samples, 2},
    {"wf_sum", Origin::Samples, 4},
    {"wf_baseline", Origin::Samples, 8},
    {"wf_noise", Origin::Samples, 8},
    {"wf_amplitude", Origin::Samples, 8},
    {"waveform", Origin::Samples, 2},
    {"event_index", Origin::Order, 8},
    {"dead_interval_nsec", Origin::DeadTime, 8},
    {"dead_interval_sec", Origin::DeadTime, 8},
    {"dead_time_nsec", Origin::DeadTime, 8},
    {"dead_time_sec", Origin::DeadTime, 8},
    {"run_time_nsec", Origin::DeadTime, 8},
    {"run_time_sec", Origin::DeadTime, 8},
    {"life_time_nsec", Origin::DeadTime, 8},
    {"life_time_sec", Origin::DeadTime, 8},
};

constexpr size_t kFieldCount = std::size(kFields);
static_assert(kFieldCount == static_cast<size_t>(Field::LifeTimeSec) + 1);

constexpr const FieldInfo& infoOf(Field field) { return kFields[static_cast<size_t>(field)]; }

inline double toSeconds(int64_t nanoseconds) { return static_cast<double>(nanoseconds) / 1e9; }

}  // namespace daqio::scan
