#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace daqio::stream {

// Memory for parcels. JavaScript keeps a block for as long as one of its frames can be reached, so that a kept frame
// stays right; after that the block is used again, since fresh pages cost far more than the copy into them.
class BlockPool : public std::enable_shared_from_this<BlockPool> {
 public:
  struct Block {
    std::shared_ptr<uint8_t[]>
        // The memory returns to the pool when its last owner lets go, on any thread. If the pool is gone, it is freed.
        memory;
    size_t size = 0;
  };

  Block take(size_t size);

 private:
  struct Spare {
    std::unique_ptr<uint8_t[]> memory;
    size_t size = 0;
  };

  void keep(Spare spare) noexcept;

  std::mutex mutex_;
  std::vector<Spare> spares_;
  size_t spareBytes_ = 0;
};

}  // namespace daqio::stream
