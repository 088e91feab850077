#pragma once

#include "capi/input.h"
#include "capi/output.h"
#include "capi/report.h"
#include "fcio.h"

namespace daqio::capi {

// What an FCIOStream points at. It has an input or an output.
class Stream {
 public:
  Stream(const char* peer, int direction, int timeoutMs, int bufferKib);

  static Stream& of(FCIOStream handle) { return *static_cast<Stream*>(required(handle, "the stream")); }
  static io::Wait waitOf(int timeoutMs) { return {std::max(timeoutMs, io::kForever)}; }

  bool isInput() const { return input_.has_value(); }
  // These two throw for a stream of the other direction.
  Input& input() {
    if (!input_) [[unlikely]]
      refuseDirection("writing");
    return *input_;
  }
  Output& output() {
    if (!output_) refuseDirection("reading");
    return *output_;
  }
  io::Wait wait() const { return waitOf(timeoutMs); }

  const std::string name;
  int timeoutMs;
  // Where FCIOWrittenBytes last left the stream, and how many resets it had seen by then.
  uint64_t countedBytes = 0, countedResets = 0;

 private:
  [[noreturn]] void refuseDirection(const char* direction) const;

  std::optional<Input> input_;
  std::optional<Output> output_;
};

}  // namespace daqio::capi
