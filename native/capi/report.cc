#include "capi/report.h"

#include <cstdio>

#include "fcio.h"

namespace daqio::capi {

std::atomic<int> verbosity{kWarning};

void report(Level level, std::string_view text, const char* function) noexcept {
  constexpr const char* kNames[] = {"error", "warning", "info", "trace"};
  if (!isReported(level)) return;
  std::fprintf(stderr, "%s: %s: %.*s\n", function ? function : "libfcio", kNames[level - kError],
               static_cast<int>(text.size()), text.data());
}

void refuseNull(const char* name) { throw std::invalid_argument(std::string(name) + " is null"); }

}  // namespace daqio::capi

int FCIODebug(int level) { return daqio::capi::verbosity.exchange(level); }
