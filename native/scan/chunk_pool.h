#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "scan/row_builder.h"

namespace daqio::scan {

// Threads that work ahead through a plain file, a stretch each. Records have no length, so a thread cannot know where
// its first one starts, nor under which Config: it guesses both. Whoever takes the chunk checks the guess against the
// end of the one before, so a wrong one costs time and never changes a result.
class ChunkPool {
 public:
  // The stretches are `chunkBytes` long, from where `known` is to the end of the file.
  ChunkPool(const io::RandomAccess& file, const Plan& plan, const fcio::Decoder& known, uint64_t chunkBytes,
            bool hasLargeRecords);
  ~ChunkPool();

  // Where the stretch that holds `offset` ends.
  uint64_t endOfStretch(uint64_t offset) const;

  // The chunk of the stretch that `known` is in, if it starts right there; otherwise null. `spare` is reused.
  std::unique_ptr<Chunk> take(const fcio::Decoder& known, std::unique_ptr<Chunk>& spare, io::Wait wait);

 private:
  struct Slot {
    uint64_t stretch;
    std::unique_ptr<Chunk> chunk;  // null while it is worked on
  };

  uint64_t stretchOf(uint64_t offset) const { return (offset - origin_) / chunkBytes_; }
  void work();
  std::optional<fcio::Decoder> scoutTo(uint64_t offset);

  const io::RandomAccess& file_;
  const Plan& plan_;
  const uint64_t origin_, chunkBytes_, stretchCount_;
  const size_t depth_;  // how many chunks may be ahead

  std::mutex mutex_;
  std::condition_variable hasRoom_, hasChunk_;
  std::deque<Slot> slots_;
  std::vector<std::unique_ptr<Chunk>> spares_;
  uint64_t nextStretch_ = 0;
  fcio::Decoder known_;
  // Searching a large event for the next mark would read it twice. For such files, this walker runs ahead through the
  // headers and finds where each stretch starts.
  std::optional<fcio::Walker> scout_;
  std::atomic<bool> isStopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace daqio::scan
