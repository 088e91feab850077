#include "rogue/stream/slave.h"

namespace daqio::stream {

void Slave::setDebug(size_t maxBytes, std::string name) {
  const std::lock_guard lock(debugMutex_);
  debugBytes_ = maxBytes;
  debugName_ = std::move(name);
  isDebugging_ = maxBytes > 0;
}

void Slave::describe(const Frame& frame, Delivery& delivery) {
  const std::lock_guard lock(debugMutex_);
  // The user switched this output on with setDebug, so it is logged at a level that shows by default.
  delivery.log(debugName_, Level::Critical, [&] {
    constexpr const char* kDigits = "0123456789abcdef";
    std::string text = "size " + std::to_string(frame.getPayload()) + ", channel " +
                       std::to_string(frame.meta.channel) + ", error " + std::to_string(frame.meta.error) + ", data:";
    size_t shown = 0;
    for (const uint8_t byte : frame) {
      if (shown++ == debugBytes_) return text + " ...";
      text += {' ', '0', 'x', kDigits[byte >> 4], kDigits[byte & 15]};
    }
    return text;
  });
}

}  // namespace daqio::stream
