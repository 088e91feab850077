#include "io/wait.h"

#include <poll.h>

#include <algorithm>
#include <cerrno>

#include "io/error.h"

namespace daqio::io {
namespace {

using Clock = std::chrono::steady_clock;

// A wait is divided into slices of this length and checks its cancel flag between them, so the flag needs no file
// descriptor.
constexpr int kSliceMs = 20;
constexpr int kLongestPauseMs = 8;

}  // namespace

void Wait::throwIfCancelled() const {
  if (cancel && cancel->load(std::memory_order_relaxed)) throw Cancelled();
}

Deadline::Deadline(Wait wait) : wait_(wait), end_(Clock::now() + std::chrono::milliseconds(wait.timeoutMs)) {}

int Deadline::nextSliceMs(int longest) const {
  wait_.throwIfCancelled();
  if (wait_.timeoutMs < 0) return longest;
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(end_ - Clock::now()).count();
  return static_cast<int>(std::clamp<int64_t>(left, 0, longest));
}

bool Deadline::poll(int fd, short events) {
  for (;;) {
    const int slice = nextSliceMs(kSliceMs);
    pollfd request{fd, events, 0};
    const int ready = ::poll(&request, 1, slice);
    // A failure counts as ready: the read or write that follows reports it with the path.
    if (ready > 0 || (ready < 0 && errno != EINTR)) return true;
    if (ready == 0 && slice == 0) return false;
  }
}

bool Deadline::pause() {
  const int slice = nextSliceMs(pauseMs_);
  if (slice == 0) return false;
  ::poll(nullptr, 0, slice);
  pauseMs_ = std::min(pauseMs_ * 2, kLongestPauseMs);
  return true;
}

}  // namespace daqio::io
