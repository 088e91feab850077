#pragma once

#include <atomic>
#include <stdexcept>
#include <string>
#include <string_view>

namespace daqio::capi {

enum Level { kError = 1, kWarning, kInfo, kTrace };

extern std::atomic<int> verbosity;

inline bool isReported(Level level) { return verbosity.load(std::memory_order_relaxed) >= level; }
// Prints a line to stderr, if FCIODebug allows it.
void report(Level level, std::string_view text, const char* function = nullptr) noexcept;

// The edge of the library: no exception may reach a C caller.
template <class Result, class Work>
Result guarded(const char* function, Result failure, Work work) {
  try {
    return work();
  } catch (const std::exception& error) {
    report(kError, error.what(), function);
    return failure;
  }
}

[[noreturn]] void refuseNull(const char* name);

template <class T>
T* required(T* pointer, const char* name) {
  if (!pointer) [[unlikely]]
    refuseNull(name);
  return pointer;
}

}  // namespace daqio::capi
