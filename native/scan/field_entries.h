// The kinds of entry in the table of fields.cc. Each takes a lambda without captures that gives one row's value.

#pragma once

#include <type_traits>

#include "scan/fields.h"
#include "scan/row_inputs.h"

namespace daqio::scan {

template <class T>
constexpr ValueType valueTypeOf() {
  // clang-format off
  if constexpr (std::is_same_v<T, uint16_t>) return ValueType::Uint16;
  else if constexpr (std::is_same_v<T, int32_t>) return ValueType::Int32;
  else if constexpr (std::is_same_v<T, uint32_t>) return ValueType::Uint32;
  else if constexpr (std::is_same_v<T, int64_t>) return ValueType::Int64;
  else if constexpr (std::is_same_v<T, float>) return ValueType::Float;
  else if constexpr (std::is_same_v<T, double>) return ValueType::Double;
  else static_assert(sizeof(T) == 0, "a field must give uint16_t, int32_t, uint32_t, int64_t, float or double");
  // clang-format on
}

template <class T>
constexpr FieldInfo columnOf(std::string_view name, Origin origin) {
  return {name, origin, valueTypeOf<T>(), sizeof(T)};
}

// A value from the event's header or the Config, for which no trace has to be read.
template <class Get, class T = std::invoke_result_t<Get, const EventRow&>>
constexpr FieldInfo ofEvent(std::string_view name, Get) {
  FieldInfo info = columnOf<T>(name, Origin::Event);
  info.fillFromEvent = [](const EventRows& rows, void* column, size_t row) {
    T* __restrict out = static_cast<T*>(column) + row;
    for (const uint16_t trace : rows.traces) *out++ = Get{}({rows.event, rows.config, rows.file, trace});
  };
  return info;
}

template <class Get, class T = std::invoke_result_t<Get, Trace&>>
constexpr FieldInfo ofTrace(std::string_view name, Origin origin, Get) {
  FieldInfo info = columnOf<T>(name, origin);
  info.fillFromTrace = [](Trace& trace, void* column, size_t row) { static_cast<T*>(column)[row] = Get{}(trace); };
  return info;
}

// A value from the FPGA's baseline and energy. It must not look at the samples, which may not have been read.
template <class Get>
constexpr FieldInfo ofRowHeader(std::string_view name, Get get) {
  return ofTrace(name, Origin::RowHeader, get);
}

// A value from the samples, of which there is at least one.
template <class Get>
constexpr FieldInfo ofSamples(std::string_view name, Get get) {
  return ofTrace(name, Origin::Samples, get);
}

// A value from signal processing. The parameters in `uses` are estimated if the user leaves them out.
template <class Get>
constexpr FieldInfo ofPulse(std::string_view name, unsigned uses, Get) {
  FieldInfo info = ofSamples(name, [](Trace& trace) -> double { return Get{}(trace.pulse()); });
  info.pulseParameters = uses;
  info.ofPulse = [](Pulse& pulse) -> double { return Get{}(pulse); };
  return info;
}

// A value that depends on earlier events. It is worked out on one thread, in file order.
template <class Get, class T = std::invoke_result_t<Get, const History&>>
constexpr FieldInfo ofHistory(std::string_view name, Origin origin, Get) {
  FieldInfo info = columnOf<T>(name, origin);
  info.fillFromHistory = [](const History& event, void* column, size_t row) {
    History history = event;
    for (size_t end = row + event.rowCount; row < end; row++) {
      history.row = row;
      static_cast<T*>(column)[row] = Get{}(history);
    }
  };
  return info;
}

template <class Get>
constexpr FieldInfo ofDeadTime(std::string_view name, Get) {
  return ofHistory(name, Origin::DeadTime, [](const History& history) { return Get{}(history.times()); });
}

}  // namespace daqio::scan
