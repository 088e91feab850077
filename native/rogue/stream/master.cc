#include "rogue/stream/master.h"

#include <stdexcept>

namespace daqio::stream {

void Master::setSlaves(Slaves slaves) {
  static std::atomic<uint64_t> versions = 0;
  auto list = std::make_shared<const Slaves>(std::move(slaves));
  const std::lock_guard lock(mutex_);
  slaves_.swap(list);
  version_ = ++versions;
}

Frame Master::reqFrame(size_t size, Delivery& delivery) const {
  const Slaves& slaves = slavesFor(delivery);
  return slaves.empty() ? Slave().acceptReq(size) : slaves.front()->acceptReq(size);
}

const Slaves& Master::addRoute(Delivery& delivery) const {
  const std::lock_guard lock(mutex_);
  delivery.routes.push_back({version_, slaves_});
  return *slaves_;
}

void Master::refuseLoop() {
  throw std::out_of_range("a frame has passed " + std::to_string(kMaxDepth) + " stages: the graph has a loop");
}

}  // namespace daqio::stream
