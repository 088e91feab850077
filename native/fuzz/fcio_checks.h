#pragma once

#include "fcio/decoder.h"
#include "fuzz/support.h"

namespace daqio::fuzz {

// What a reader made of an input.
struct Reading {
  // A record with a known tag.
  struct Seen {
    uint64_t offset;
    int32_t tag;
    uint32_t knownSize;
    int64_t unixTime;  // of events
    bool operator==(const Seen&) const = default;
  };

  // A trace of an event, with what scan must find for it.
  struct Row {
    int32_t eventnumber;
    uint16_t trace;
    int64_t deadTime, runTime;
    uint16_t max;  // these three are 0 if it has no samples
    uint32_t sum, samples;
    bool operator==(const Row&) const = default;
  };

  std::vector<Seen> records;
  std::vector<Row> rows;
  std::vector<uint64_t> eventOffsets;
  bool hasFailed = false, isCut = false, hasLost = false;
  // It holds something that a reader can only judge by what follows: unknown records or frames, or empty fields.
  bool hasOddities = false;
  // Some record holds what looks like the start of another.
  bool hasInnerMarks = false;

  bool isSound() const { return !hasFailed && !isCut && !hasLost; }
};

Reading readAll(std::unique_ptr<io::Window> window, fcio::DecoderOptions options);

// Each compares another way through the input with `expected`, which readAll made of it as a file.
void checkPieces(Bytes input, fcio::DecoderOptions options, const Reading& expected, Dice& dice);
void checkScan(Bytes input, fcio::DecoderOptions options, const Reading& expected, Dice& dice);
// Walking with the records left on the disk, and seeking.
void checkWalk(Bytes input, fcio::DecoderOptions options, const Reading& expected, Dice& dice);

inline Reading checkAllWays(Bytes input, fcio::DecoderOptions options, Dice& dice) {
  Reading expected = readAll(asFile(input, dice), options);
  checkPieces(input, options, expected, dice);
  checkScan(input, options, expected, dice);
  checkWalk(input, options, expected, dice);
  return expected;
}

}  // namespace daqio::fuzz
