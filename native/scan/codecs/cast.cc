#include "scan/codecs/cast.h"

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "io/bytes.h"

namespace daqio::scan::codecs {
namespace {

// Whether the number, without its fraction, is in the range of `To`. NaN is in no integer's range.
template <class To, class From>
inline bool isInRangeOf(From value) {
  using Limits = std::numeric_limits<To>;
  if constexpr (std::is_floating_point_v<To>)
    return true;
  else if constexpr (std::is_integral_v<From>)
    return std::in_range<To>(value);
  else {
    constexpr From kLeast = Limits::min(), kEnd = From{2} * static_cast<From>(Limits::max() / 2 + 1);
    return (value - kLeast > -1) & (value < kEnd);
  }
}

// C++ leaves the cast of a float that is out of range undefined. Here it wraps as a 64-bit integer would.
template <class To, class From>
inline To wrapInto(From value) {
  if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To>) {
    if (isInRangeOf<int64_t>(value)) return static_cast<To>(static_cast<int64_t>(value));
    return isInRangeOf<uint64_t>(value) ? static_cast<To>(static_cast<uint64_t>(value)) : 0;
  } else {
    return static_cast<To>(value);
  }
}

template <class From, class To>
size_t castItems(const uint8_t* __restrict in, uint8_t* __restrict out, size_t count) {
  const auto at = [in](size_t i) { return load<From>(in + i * sizeof(From)); };
  uint32_t wrapped = 0;
  for (size_t i = 0; i < count; i++) wrapped += !isInRangeOf<To>(at(i));
  // Without a check for each number, the compiler can use vector instructions.
  if (wrapped == 0)
    for (size_t i = 0; i < count; i++) store(out + i * sizeof(To), static_cast<To>(at(i)));
  else
    for (size_t i = 0; i < count; i++) store(out + i * sizeof(To), wrapInto<To>(at(i)));
  return wrapped;
}

template <class From>
size_t shiftItems(const uint8_t* __restrict in, size_t count, int32_t shift, int16_t* __restrict out) {
  const auto at = [in](size_t i) { return load<From>(in + i * sizeof(From)); };
  const auto fits = [shift](From value) {
    return std::cmp_greater_equal(value, int64_t{INT16_MIN} - shift) &&
           std::cmp_less_equal(value, int64_t{INT16_MAX} - shift);
  };
  From least = std::numeric_limits<From>::max(), most = std::numeric_limits<From>::min();
  for (size_t i = 0; i < count; i++) {
    least = std::min(least, at(i));
    most = std::max(most, at(i));
    out[i] = static_cast<int16_t>(static_cast<uint32_t>(at(i)) + static_cast<uint32_t>(shift));
  }
  size_t fitting = fits(least) && fits(most) ? count : 0;
  while (fitting < count && fits(at(fitting))) fitting++;
  return fitting;
}

}  // namespace

NumberType numberTypeNamed(std::string_view name) {
  constexpr std::array kNames{"u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64", "f32", "f64"};
  const auto found = std::find(kNames.begin(), kNames.end(), name);
  if (found == kNames.end()) throw std::out_of_range("there is no such number type");
  return static_cast<NumberType>(found - kNames.begin());
}

Cast castBetween(NumberType from, NumberType to) {
  return visitNumberType(from, [to]<class From>(From) {
    return visitNumberType(to, []<class To>(To) -> Cast { return castItems<From, To>; });
  });
}

size_t shiftInto(NumberType type, const uint8_t* in, size_t count, int32_t shift, int16_t* out) {
  return visitNumberType(type, [&]<class From>(From) -> size_t {
    if constexpr (std::is_integral_v<From>)
      return shiftItems<From>(in, count, shift, out);
    else
      throw std::out_of_range("only integers can be encoded");
  });
}

}  // namespace daqio::scan::codecs
