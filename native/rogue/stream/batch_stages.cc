#include "rogue/stream/batch_stages.h"

namespace daqio::stream {

void BatchStage::process(const Frame& frame, Delivery& delivery) {
  if (frame.meta.error != 0) return drop(frame, "it has error " + std::to_string(frame.meta.error), delivery);
  std::vector<uint8_t> spare;
  const Bytes payload = frame.contiguous(spare);
  rogue::Batch batch;
  if (rogue::parseBatch(payload, layout_, batch)) return processBatch(frame, payload, batch, delivery);
  drop(frame, layout_ == rogue::Layout::V1 ? "it is no V1 batch" : "it is no V2 batch", delivery);
}

void BatchStage::drop(const Frame& frame, const std::string& reason, Delivery& delivery) {
  const auto message = [&] { return "dropped a frame of " + std::to_string(frame.getPayload()) + " bytes: " + reason; };
  // The default log level hides warnings, so the first dropped frame also raises a process warning.
  if (dropped_++ == 0 && !delivery.levels.isEnabled(logger_, Level::Warning)) {
    delivery.packer.addText(Parcel::Kind::Warning,
                            std::string(logger_) + ' ' + message() + "; dropCnt() counts all such frames");
  }
  delivery.log(logger_, Level::Warning, message);
}

void Splitter::processBatch(const Frame&, Bytes payload, const rogue::Batch& batch, Delivery& delivery) {
  for (const auto& [descriptor, start] : batch.parts) {
    const Metadata meta{static_cast<uint16_t>(descriptor.lUser << 8 | descriptor.fUser), 0, descriptor.tdest};
    sendFrame(Frame(payload.subspan(start, descriptor.size), meta), delivery);
  }
}

void Inverter::processBatch(const Frame& frame, Bytes payload, const rogue::Batch& batch, Delivery& delivery) {
  if (batch.width < rogue::descriptorBytes(batch.width)) {
    return drop(frame, "its width is " + std::to_string(batch.width) + " bytes, and must be 8 or more", delivery);
  }
  Frame inverted = reqFrame(payload.size() - batch.width, delivery);
  inverted.meta = frame.meta;
  for (const auto& [descriptor, start] : batch.parts) {
    const size_t size = rogue::padded(descriptor.size, batch.width);
    inverted.append(payload.subspan(start + size, batch.width));
    inverted.append(payload.subspan(start, size));
  }
  sendFrame(inverted, delivery);
}

}  // namespace daqio::stream
