#include "rogue/stream/combiner.h"

#include <stdexcept>

#include "rogue/batch.h"
#include "rogue/record.h"

namespace daqio::stream {

using namespace rogue;

void Combiner::process(const Frame& frame, Delivery&) {
  const size_t width = widthCode_ ? widthOf(*widthCode_) : 1;
  const Descriptor descriptor{static_cast<uint32_t>(frame.getPayload()), frame.meta.channel, frame.meta.firstUser(),
                              frame.meta.lastUser()};
  const std::lock_guard lock(mutex_);
  const size_t start = count_ > 0 ? batch_.size() : widthCode_ ? width : kV2HeaderBytes;
  const size_t tail = start + padded(frame.getPayload(), width);
  const size_t end = tail + (widthCode_ ? descriptorBytes(width) : kV2DescriptorBytes);
  if (end > kMaxPayloadBytes) throw std::out_of_range("a batch would pass the limit of 1 GiB: call sendBatch() sooner");
  batch_.resize(end);
  frame.read(0, {&batch_[start], frame.getPayload()});
  widthCode_ ? encodeV1Descriptor(&batch_[tail], *widthCode_, descriptor)
             : encodeV2Descriptor(&batch_[tail], descriptor);
  count_++;
}

void Combiner::sendBatch(Delivery& delivery) {
  std::unique_lock lock(mutex_);
  if (count_ == 0) return;
  Frame frame = reqFrame(batch_.size(), delivery);
  widthCode_ ? encodeV1Header(batch_.data(), *widthCode_, sequence_++) : encodeV2Header(batch_.data(), sequence_++);
  frame.append(batch_);
  batch_.clear();
  count_ = 0;
  lock.unlock();
  sendFrame(frame, delivery);
}

}  // namespace daqio::stream
