#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace daqio::scan::codecs {

enum class NumberType { U8, I8, U16, I16, U32, I32, U64, I64, F32, F64 };

// Takes 'u8' to 'f64'. Throws std::out_of_range for any other name.
NumberType numberTypeNamed(std::string_view name);

// Calls `visitor` with a zero of that type.
template <class Visitor>
auto visitNumberType(NumberType type, Visitor&& visitor) {
  switch (type) {
    case NumberType::U8:
      return visitor(uint8_t{});
    case NumberType::I8:
      return visitor(int8_t{});
    case NumberType::U16:
      return visitor(uint16_t{});
    case NumberType::I16:
      return visitor(int16_t{});
    case NumberType::U32:
      return visitor(uint32_t{});
    case NumberType::I32:
      return visitor(int32_t{});
    case NumberType::U64:
      return visitor(uint64_t{});
    case NumberType::I64:
      return visitor(int64_t{});
    case NumberType::F32:
      return visitor(float{});
    case NumberType::F64:
      break;
  }
  return visitor(double{});
}

inline size_t sizeOf(NumberType type) {
  return visitNumberType(type, [](auto zero) { return sizeof zero; });
}

// Converts unaligned numbers as C does: fractions are cut off, and integers wrap. Returns how many have wrapped.
using Cast = size_t (*)(const uint8_t* in, uint8_t* out, size_t count);
Cast castBetween(NumberType from, NumberType to);

// Adds `shift` to unaligned integers. Returns the index of the first sum that `out` cannot hold, or else `count`.
size_t shiftInto(NumberType type, const uint8_t* in, size_t count, int32_t shift, int16_t* out);

}  // namespace daqio::scan::codecs
