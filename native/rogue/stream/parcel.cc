#include "rogue/stream/parcel.h"

#include <utility>

namespace daqio::stream {
namespace {

constexpr size_t kLeastBytes = 4 << 10;

}  // namespace

void Packer::addText(Kind kind, std::string_view text, uint32_t target) {
  add(kind, target, Frame({reinterpret_cast<const uint8_t*>(text.data()), text.size()}));
}

void Packer::addProblem(Kind kind, std::exception_ptr error) {
  parcel_.problem = std::move(error);
  add(kind);
}

Parcel Packer::seal() {
  lastSize_ = parcel_.size;
  capacity_ = 0;
  return std::exchange(parcel_, {});
}

void Packer::grow(size_t needed) {
  // Consecutive parcels have similar sizes, so the block seldom has to grow and be copied.
  BlockPool::Block block = pool_->take(std::max({needed, lastSize_, kLeastBytes}));
  copyBytes(block.memory.get(), parcel_.bytes());
  parcel_.memory = std::move(block.memory);
  capacity_ = block.size;
}

}  // namespace daqio::stream
