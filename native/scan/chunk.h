#pragma once

#include <exception>
#include <optional>

#include "fcio/decoder.h"
#include "scan/fields.h"

namespace daqio::scan {

// Bytes that grow without being cleared, and keep their memory for the next chunk.
class Column {
 public:
  template <class T>
  T* as() const {
    return reinterpret_cast<T*>(bytes_.get());
  }

  // Keeps the first `used` bytes.
  void reserve(size_t size, size_t used) {
    if (size <= capacity_) return;
    capacity_ = std::max(size, 2 * capacity_);
    std::unique_ptr<uint8_t[]> grown(new uint8_t[capacity_]);
    copyBytes(grown.get(), {bytes_.get(), used});
    bytes_ = std::move(grown);
  }

 private:
  std::unique_ptr<uint8_t[]> bytes_;
  size_t capacity_ = 0;
};

// The rows of the records that start in one stretch of a file.
struct Chunk {
  // Rows under one Config.
  struct Segment {
    std::shared_ptr<const fcio::Config> config;
    size_t firstRow, endRow;
    size_t firstWaveformByte;
  };

  // A Config or an event, kept for the work that must be done in order.
  struct Step {
    fcio::Timing timing;
    uint64_t offset;
    uint32_t endRow;
    uint16_t stream;
    bool isConfig;     // the next of `configs`
    bool mayStartRun;  // by its event number
  };

  template <class T>
  T* column(Field field) const {
    return columns[field.index].as<T>();
  }

  void clear() {
    rows = waveformBytes = events = bytesRead = bytesWritten = 0;
    segments.clear();
    steps.clear();
    configs.clear();
    damage.clear();
    failure = nullptr;
    start.reset();
    end.reset();
    outcome = Outcome::ReachedEnd;
  }

  std::vector<Column> columns{allFields().size()};
  size_t rows = 0, waveformBytes = 0;
  uint64_t events = 0;
  uint64_t bytesRead = 0, bytesWritten = 0;  // estimates, from before `where` removed any rows
  std::vector<Segment> segments;
  std::vector<Step> steps;
  std::vector<std::shared_ptr<const fcio::Config>> configs;

  // Where it began and where the next one must; `start` is empty if no record was found to begin at.
  std::optional<fcio::Decoder> start, end;
  enum class Outcome { ReachedEnd, Full, InputEnded, TimedOut } outcome = Outcome::ReachedEnd;
  std::vector<DataError> damage;
  std::exception_ptr failure;  // comes after the rows
};

}  // namespace daqio::scan
