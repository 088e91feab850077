#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

namespace daqio {

static_assert(std::endian::native == std::endian::little, "both formats are little-endian and are read in place");

using Bytes = std::span<const uint8_t>;
using MutableBytes = std::span<uint8_t>;

// Nothing in either format is aligned.
template <class T>
inline T load(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
inline void store(void* to, const T& value) {
  std::memcpy(to, &value, sizeof value);
}

// memcpy that also takes the null pointer of an empty span.
inline void copyBytes(void* to, Bytes from) {
  if (!from.empty()) std::memcpy(to, from.data(), from.size());
}

}  // namespace daqio
