// How records get from a source into JavaScript's memory, for FCIO and Rogue alike. Nothing here uses Node-API.
//
// JavaScript offers empty blocks. A BlockFiller reads and validates records into a block, and describes them in a
// table. ReadAhead decides which thread does that, and when. It has three modes:
//
// - OnDemand: a block is filled when the caller asks for one. This serves small files, pipes and sockets, and the start
//   and the end of every file. So the end of a file, which may still grow, is judged when the caller gets there.
// - InOrder: a helper thread fills the next blocks while the caller is busy. This serves compressed files.
// - Preload: for plain files, several threads copy file bytes into several blocks at once (block_plan.h). The blocks
//   are then parsed one after the other, each by whichever thread is free.
//
// A caller that finds no filled block does not wait, but takes on the next piece of work like a helper.
#pragma once

#include <array>
#include <condition_variable>
#include <deque>
#include <exception>
#include <list>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "addon/block_plan.h"
#include "io/error.h"
#include "io/page_buffer.h"
#include "io/window.h"

namespace daqio::addon {

// lib/native/blocks.ts says what each one means.
enum class FillStatus { Records, End, Timeout, Starved, WantsBlock, Arrived };

struct FilledBlock {
  FillStatus status = FillStatus::Starved;
  bool hasEntries = false;
  unsigned slot = 0;                 // of the block, which goes back to JavaScript if it has entries
  size_t start = 0, size = 0;        // the part of the block that the table describes
  const uint8_t* records = nullptr;  // the address of that part, if another thread may have written it
  io::PageBuffer table;
  size_t tableBytes = 0;
  size_t wantedBytes = 0;  // with FillStatus::WantsBlock
  std::vector<DataError> damage;
  std::exception_ptr failure;
};

// One format's parser. Only one thread at a time calls it.
class BlockFiller {
 public:
  virtual io::Window& window() = 0;
  // Puts the next records at the start of `block`, and sets status, hasEntries, table and damage. If `preloaded` is
  // not 0, `block` already holds that many bytes from the window's offset on, and nothing may be read.
  virtual void fill(MutableBytes block, size_t preloaded, io::Wait wait, FilledBlock& filled, RecordSizes& sizes) = 0;
  // The file, if it can be read at any offset.
  virtual const io::RandomAccess* plainFile() = 0;
  virtual bool mayRunAhead() const { return true; }
  // False where stepping over records is faster than reading them.
  virtual bool wantsAllBytes() const { return true; }

 protected:
  ~BlockFiller() = default;
};

// One thread at a time may call it. That thread is "the caller".
class ReadAhead {
 public:
  static constexpr unsigned kSlots = 16;

  struct Wish {
    uint32_t heldSlots;  // a bit for each block that is still in use here
    size_t count, bytes;
  };

  // `blockBytes` may be 0 for the best size. `threads` includes the caller, and may be io::kAllCores.
  ReadAhead(BlockFiller& filler, size_t blockBytes, unsigned threads);
  ~ReadAhead() { pause(); }

  // The blocks that should be offered now.
  Wish wish();
  // Other threads write to `block` until its slot is no longer held, except after pause().
  void offer(unsigned slot, MutableBytes block);

  // Replaces `filled` with the next block, or throws what filling it threw. Without `wait`, nothing is read or parsed.
  void next(FilledBlock& filled, std::optional<io::Wait> wait);
  // Works for a caller that must not block, until next() has several blocks to give, or wants one.
  void prepare(io::Wait wait);

  // Ends the helpers until the next call of next() or prepare(). The caller may then use the filler.
  void pause();
  // After pause() and a seek: forgets what was read ahead.
  void restart();

 private:
  enum class Mode { OnDemand, InOrder, Preload };
  using Lock = std::unique_lock<std::mutex>;

  struct Slot {
    MutableBytes block;
    BlockPlan::Read read{};
    size_t loadedBytes = 0;
    bool isLoaded = false, isUnwanted = false;
  };

  struct Helper {
    std::thread thread;
    bool hasEnded = false;
  };

  void produce(Lock& lock, size_t count, io::Wait wait);
  void awaitProgress(Lock& lock);
  void startHelpers();
  void help(Helper& helper);
  bool work(Lock& lock, const io::Wait* callersWait);
  void load(Lock& lock);
  void fillPreloaded(Lock& lock);
  void fillInOrder(Lock& lock, const io::Wait* callersWait);
  FilledBlock fill(Lock& lock, unsigned slot, size_t start, size_t preloaded, io::Wait wait);
  void deliver(FilledBlock filled);
  void chooseMode();
  void stopPreloading();
  void dropFreeBlocksBelow(size_t bytes);
  size_t depth() const;
  size_t blockBytes() const;
  BlockPlan plan() const { return {sizes_, preloadBytes_}; }
  void announceProgress();

  BlockFiller& filler_;
  const bool hasOwnBlockSize_;
  size_t usualBytes_;
  const size_t preloadBytes_;
  unsigned helperCount_;

  std::mutex mutex_;
  std::condition_variable hasProgressed_;
  std::atomic<uint32_t> progress_ = 0;
  std::atomic<bool> isPaused_ = false;
  std::list<Helper> helpers_;

  Mode mode_ = Mode::OnDemand;
  bool follows_ = false;    // the caller waits at the end of the file
  bool isFilling_ = false;  // a thread is inside the filler
  size_t loading_ = 0;      // the threads that are copying file bytes
  std::array<Slot, kSlots> slots_;
  uint32_t heldSlots_ = 0;
  std::deque<unsigned> free_, preloads_;
  std::deque<FilledBlock> filled_;
  std::vector<io::PageBuffer> spareTables_;

  RecordSizes sizes_;
  size_t inOrderBytes_ = 0;  // the size of the next block, outside Mode::Preload
  uint64_t startOffset_ = 0;
  const io::RandomAccess* file_ = nullptr;
  uint64_t plannedEnd_ = 0;
  bool hasPlannedAll_ = false;
};

}  // namespace daqio::addon
