#include "scan/kernels.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

#include "io/bytes.h"
#include "scan/pulse/current.h"

namespace daqio::scan {
namespace {

namespace plain {

uint16_t at(const uint8_t* samples, uint32_t index) { return load<uint16_t>(samples + 2 * index); }

uint16_t min(const uint8_t* samples, uint32_t count) {
  uint16_t least = 0xFFFF;
  for (uint32_t i = 0; i < count; i++) least = std::min(least, at(samples, i));
  return least;
}

uint16_t max(const uint8_t* samples, uint32_t count) {
  uint16_t most = 0;
  for (uint32_t i = 0; i < count; i++) most = std::max(most, at(samples, i));
  return most;
}

uint32_t find(const uint8_t* samples, uint32_t count, uint16_t value) {
  uint32_t i = 0;
  while (i < count && at(samples, i) != value) i++;
  return i;
}

uint32_t sum(const uint8_t* samples, uint32_t count) {
  uint32_t total = 0;
  for (uint32_t i = 0; i < count; i++) total += at(samples, i);
  return total;
}

uint64_t sumOfSquares(const uint8_t* samples, uint32_t count) {
  uint64_t total = 0;
  for (uint32_t i = 0; i < count; i++) total += uint64_t{at(samples, i)} * at(samples, i);
  return total;
}

#include "scan/pulse/plain_kernels.h"
#define DAQIO_TARGET
#include "scan/pulse/simple_kernels.h"
#undef DAQIO_TARGET

constexpr Kernels kKernels{"plain",         min,           max,         find,   sum,
                           sumOfSquares,    sumTimesIndex, runningSums, filter, moments,
                           largestOfGroups, smoothCurrent};

}  // namespace plain

using EightSamples = uint16_t __attribute__((vector_size(16)));

// The instructions that every processor of this architecture has.
namespace baseline {
#if defined(__x86_64__)
constexpr const char* kName = "sse2";
#elif defined(__aarch64__)
constexpr const char* kName = "neon";
#else
constexpr const char* kName = "generic";
#endif
constexpr uint32_t kBytes = 16;
namespace narrower = plain;
#define DAQIO_TARGET
#include "scan/kernel_body.h"
}  // namespace baseline

#if defined(__x86_64__)
namespace avx2 {
constexpr const char* kName = "avx2";
constexpr uint32_t kBytes = 32;
namespace narrower = baseline;
#define DAQIO_TARGET __attribute__((target("avx2")))
#include "scan/kernel_body.h"
}  // namespace avx2

namespace avx512 {
constexpr const char* kName = "avx512";
constexpr uint32_t kBytes = 64;
namespace narrower = avx2;
#define DAQIO_TARGET __attribute__((target("avx512bw,avx512vl")))
#include "scan/kernel_body.h"
}  // namespace avx512

// How many of AVX-512 and AVX2 this machine lacks. __builtin_cpu_supports needs libgcc, which the prebuilds do without.
size_t missingExtensions() {
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !__get_cpuid_count(7, 0, &a, &b, &c, &d)) return 2;
  // The system must also save the wider registers.
  unsigned saved;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  const auto has = [](unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; };
  if (!has(b, bit_AVX2) || !has(saved, 0x06)) return 2;
  return has(b, bit_AVX512F | bit_AVX512BW | bit_AVX512VL) && has(saved, 0xE0) ? 0 : 1;
}
#endif

}  // namespace

std::span<const Kernels* const> availableKernels() {
#if defined(__x86_64__)
  static constexpr std::array kAll{&avx512::kKernels, &avx2::kKernels, &baseline::kKernels, &plain::kKernels};
  static const size_t missing = missingExtensions();
  return std::span(kAll).subspan(missing);
#else
  static constexpr std::array kAll{&baseline::kKernels, &plain::kKernels};
  return kAll;
#endif
}

const Kernels& kernelsNamed(std::string_view name) {
  std::string names;
  for (const Kernels* kernels : availableKernels()) {
    if (name.empty() || name == kernels->name) return *kernels;
    names += (names.empty() ? "" : ", ") + std::string(kernels->name);
  }
  throw std::out_of_range("DAQIO_KERNEL must be one of " + names + ", but is '" + std::string(name) + "'");
}

}  // namespace daqio::scan
