// This folder turns FCIO events into columns, with a row for each trace. A Plan (plan.h) lists the wanted fields, which
// fields.cc defines. A RowBuilder computes the rows of one stretch of the input into a Chunk, using the vector kernels
// of kernels.h and pulse/. A ChunkPool runs a builder on each core. The Scanner, below, takes the chunks in the file's
// order. It passes them through the Sequencer, which fills in what depends on earlier events, such as dead time.
// histogram.h counts a column without handing it to JavaScript.
#pragma once

#include "scan/chunk_pool.h"
#include "scan/sequencer.h"

namespace daqio::scan {

// Scans one input: a plain file on all the plan's threads, anything else on the caller's.
class Scanner {
 public:
  Scanner(std::unique_ptr<io::Window> window, fcio::DecoderOptions options, Plan plan, int timeoutMs);
  Scanner(const Scanner&) = delete;

  // The next chunk in order, valid until the next call; null after the last. Only its segments' rows count. Throws
  // what the input does, after the rows before it.
  const Chunk* next(const std::atomic<bool>* cancel);

  const Plan& plan() const { return plan_; }
  uint64_t offset() const { return known_.offset(); }
  uint64_t events() const { return sequencer_.events(); }
  // What has been read of a record that is not yet whole.
  size_t heldBytes() const { return walker_->heldBytes(); }
  // Whether a Config of the stream that was asked for has come.
  bool hasSeenConfig() const { return hasSeenConfig_; }

 private:
  void makeChunk(io::Wait wait);
  void startPool();

  Plan plan_;
  int timeoutMs_;
  fcio::Decoder known_;
  std::unique_ptr<io::Window> fileWindow_;  // keeps file_ open
  const io::RandomAccess* file_ = nullptr;
  RowBuilder builder_{plan_};
  Sequencer sequencer_{plan_};
  std::optional<fcio::Walker> walker_;
  std::unique_ptr<Chunk> chunk_;
  bool isOver_ = false, hasSeenConfig_ = false;
  std::exception_ptr failure_;
  std::optional<ChunkPool> pool_;
};

}  // namespace daqio::scan
