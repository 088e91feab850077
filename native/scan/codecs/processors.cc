#include "scan/codecs/processors.h"

#include <algorithm>
#include <bit>
#include <type_traits>

#include "io/bytes.h"

namespace daqio::scan::codecs {
namespace {

// Up to this rate a sum of 16-bit samples is exact in float32, so it can be taken in integers and in any order.
constexpr size_t kMostExactRate = 256;

// `Rate` is a size_t, or a constant for which the compiler can unroll the loop and use vector instructions.
template <class Rate>
void presumExactly(const uint8_t* __restrict samples, Rate rate, float scale, float* __restrict sums, size_t count) {
  for (size_t i = 0; i < count; i++, samples += 2 * rate) {
    int32_t sum = rate % 2 != 0 ? load<uint16_t>(samples + 2 * (rate - 1)) : 0;
    for (size_t k = 0; k < rate / 2; k++) {
      const auto pair = load<uint32_t>(samples + 4 * k);
      sum += static_cast<int32_t>((pair & 0xFFFF) + (pair >> 16));
    }
    sums[i] = static_cast<float>(sum) * scale;
  }
}

template <class Sample>
void presumInOrder(const uint8_t* samples, size_t rate, float divisor, std::span<float> sums) {
  for (float& sum : sums) {
    sum = 0;
    for (size_t k = 0; k < rate; k++, samples += sizeof(Sample)) sum += load<Sample>(samples) / divisor;
  }
}

template <class Sample>
size_t countSamples(const uint8_t* samples, size_t count, Sample value) {
  // A counter as narrow as the samples fills the vectors best.
  constexpr size_t kBlock = 0x8000;
  size_t total = 0;
  for (size_t first = 0; first < count; first += kBlock) {
    uint16_t found = 0;
    const size_t end = std::min(count, first + kBlock);
    for (size_t i = first; i < end; i++) found += load<Sample>(samples + i * sizeof(Sample)) == value;
    total += found;
  }
  return total;
}

}  // namespace

void presum(NumberType type, const uint8_t* samples, size_t rate, bool normalise, std::span<float> sums) {
  const float divisor = normalise ? static_cast<float>(rate) : 1;
  if (type == NumberType::F32) return presumInOrder<float>(samples, rate, divisor, sums);
  const bool isExact = rate <= kMostExactRate && (!normalise || std::has_single_bit(rate));
  if (!isExact) return presumInOrder<uint16_t>(samples, rate, divisor, sums);
  const auto run = [&](auto step) { presumExactly(samples, step, 1 / divisor, sums.data(), sums.size()); };
  switch (rate) {
    case 2:
      return run(std::integral_constant<size_t, 2>());
    case 4:
      return run(std::integral_constant<size_t, 4>());
    case 8:
      return run(std::integral_constant<size_t, 8>());
    case 16:
      return run(std::integral_constant<size_t, 16>());
    default:
      return run(rate);
  }
}

size_t countEqual(NumberType type, const uint8_t* samples, size_t count, double value) {
  if (type == NumberType::F32) return countSamples(samples, count, static_cast<float>(value));
  return value >= 0 && value <= UINT16_MAX ? countSamples(samples, count, static_cast<uint16_t>(value)) : 0;
}

}  // namespace daqio::scan::codecs
