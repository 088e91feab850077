#pragma once

#include <map>
#include <variant>

#include "fcio/run_clock.h"
#include "scan/binning.h"
#include "scan/chunk.h"
#include "scan/plan.h"

namespace daqio::scan {

// Counts one field's values for each channel, over the chunks of any number of inputs.
class Histogram {
 public:
  using Binning = std::variant<AutoBinning, FixedBinning>;
  // The stream's id, the trace's index and its tracemap entry: two detectors never share a spectrum.
  using Key = std::tuple<int32_t, uint32_t, uint32_t>;
  struct Channel {
    Counts counts;
    fcio::RunClock::Times times;
  };

  // The plan's first field is the one to count. It must also have trace_idx, and keep steps.
  Histogram(const Plan& plan, Binning binning);

  // `events` is the number of the input's events up to the chunk's end, or up to the end of the plan's range.
  void add(const Chunk& chunk, uint64_t events);
  void endInput();

  const Binning& binning() const { return binning_; }
  // Every channel that was read out while events were counted, whether or not it has values.
  const std::map<Key, Channel>& channels();

 private:
  // From a stream's Config to its next.
  struct Run {
    std::shared_ptr<const fcio::Config> config;
    fcio::RunClock clock;
    bool hasCounted = false;
    std::vector<fcio::RunClock::Times> booked;  // by trace, the times that book() has added so far
  };

  void addTimes(const Chunk& chunk, uint64_t events);
  // Adds the time that the run has gained since the last call to each of its channels.
  void book(Run& run);
  template <class T>
  void addValues(const Chunk& chunk);
  template <class T>
  void cover(const Chunk& chunk, AutoBinning& binning);
  Channel& channelOf(const fcio::Config& config, uint32_t trace);
  Counts& startCounts(const fcio::Config& config, uint32_t trace, size_t cells);

  const Plan& plan_;
  Binning binning_;
  std::map<Key, Channel> channels_;
  size_t cellsInUse_ = 0;
  // Saves a search of channels_ for each row. A trace has null until its first value.
  std::map<std::shared_ptr<const fcio::Config>, std::vector<Counts*>> countsByTrace_;

  std::vector<Run> runs_;  // by stream
  uint64_t events_ = 0;
};

}  // namespace daqio::scan
