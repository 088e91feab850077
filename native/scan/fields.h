#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <string_view>

namespace daqio::scan {

struct EventRows;
struct History;
class Pulse;
class Trace;

// What a field is made from, which decides what is read and where the work is done.
enum class Origin {
  Event,      // the event's header and trace list
  RowHeader,  // the two values before a trace's samples
  Samples,
  Order,     // the number of events before it
  DeadTime,  // all the events before it
};

enum class ValueType { Uint16, Int32, Uint32, Int64, Float, Double };

// Calls `visit` with a zero of the C++ type that `type` stands for.
template <class Visit>
decltype(auto) withType(ValueType type, Visit&& visit) {
  // clang-format off
  switch (type) {
    case ValueType::Uint16: return visit(uint16_t{});
    case ValueType::Int32: return visit(int32_t{});
    case ValueType::Uint32: return visit(uint32_t{});
    case ValueType::Int64: return visit(int64_t{});
    case ValueType::Float: return visit(float{});
    case ValueType::Double: return visit(double{});
  }
  // clang-format on
  throw std::logic_error("there is no such type");
}

// One entry of the table in fields.cc.
struct FieldInfo {
  std::string_view name;
  Origin origin;
  ValueType type;  // of a value, and for the waveform of a sample
  uint32_t bytes;
  // The pulse parameters that the value depends on, as bits of `Uses`. It is 0 for all but the pulse fields.
  unsigned pulseParameters = 0;

  // The function that suits `origin` is set, and writes the value into `column` at `row`. The waveform has none.
  void (*fillFromEvent)(const EventRows& rows, void* column, size_t row) = nullptr;
  void (*fillFromTrace)(Trace& trace, void* column, size_t row) = nullptr;
  void (*fillFromHistory)(const History& history, void* column, size_t row) = nullptr;
  // A pulse field has this too, for a waveform that is not part of a scan.
  double (*ofPulse)(Pulse& pulse) = nullptr;

  // Whether the value is known only once the events before it have been seen.
  bool isSequential() const { return origin == Origin::Order || origin == Origin::DeadTime; }
};

std::span<const FieldInfo> allFields();

// A position in allFields().
struct Field {
  // The two that the scanner itself has to know.
  static const Field TraceIdx, Waveform;

  // Throws std::out_of_range for an unknown name.
  static Field named(std::string_view name);

  bool operator==(const Field&) const = default;

  size_t index;
};

inline const FieldInfo& infoOf(Field field) { return allFields()[field.index]; }

}  // namespace daqio::scan
