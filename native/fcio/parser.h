// This folder parses FCIO, plain or inside ORCA packets, for the reader, for scan and for the C library. It has four
// layers, and each uses the one before.
//
// The Parser, below, validates one record from bytes that it is shown, using the grammar files and orca.cc. The Decoder
// (decoder.h) adds the file's name and the offset, and with recovery.h it skips damage. The Reader (reader.h) fetches
// bytes from an io::Window whenever the decoder needs more. The Walker (walker.h) leaves large records on the disk when
// only their headers are wanted. Beside them, tracker.h adds up dead time and run time, and event_index.h finds the nth
// event.
#pragma once

#include <optional>

#include "fcio/earlier_packets.h"

namespace daqio::fcio {

struct ParserOptions {
  std::optional<int32_t> streamid;  // isSelected() is false for the records of other streams
  // Adds the checks of pulse counts and of a dead window's scope, which memory safety does not depend on.
  bool checksMeaning = true;
};

// The one place where FCIO, plain or in ORCA packets, is parsed and validated. It reads nothing itself, and it is a
// value: a copy can go on from the same place on another thread.
class Parser final : private StreamConfigs {
 public:
  explicit Parser(ParserOptions options = {}) : options_(options) {}

  // Parses what starts `input`, and leaves the state as it is. False, with `need` set, if more bytes are needed.
  // Throws Problem.
  template <class Input>
  bool parse(Input& input, Ending ending, Record& record, Need& need) const;

  // Moves past a record that parse() has given. Throws Problem, and then stays where it is.
  template <class Input>
  void advance(Input& input, const Record& record) {
    if (record.tag <= kConfig || record.isEarlier) [[unlikely]]
      return adopt(record, input.at(0, record.tag == kOrcaHeader ? record.size : 0));
    if (isOrca()) packetBytes_ -= record.size;
    mayHaveLateFrames_ = true;
  }

  bool hasStarted() const { return hasStarted_; }
  bool isOrca() const { return layout_ != nullptr; }
  // Whether the input may end here.
  bool isBetweenPackets() const { return packetBytes_ == 0; }

  // The current stream: a small index, its id in the ORCA packets (0 outside ORCA), and its Config or null.
  size_t streamIndex() const { return current_; }
  uint32_t packetStream() const { return streams_[current_].id; }
  const std::shared_ptr<const Config>& config() const { return streams_[current_].config; }

  // Whether the record last advanced over belongs to the stream that was asked for.
  bool isSelected(int32_t tag) const { return !options_.streamid || matchesStream(tag); }

  // Marks are where parsing can start in mid-file: the typical first bytes of a known record or of an ORCA packet
  // with FlashCam data.
  static constexpr size_t kMarkBytes = 36;
  // The first offset below `count` that has a mark, or else `count`. Bytes past the end of `bytes` never match.
  size_t findMark(Bytes bytes, size_t count) const;
  // Makes the state that of a parser which has arrived at a mark.
  void resynchronise();
  // Whether both would give the same records from a mark on.
  bool agreesWith(const Parser& other) const;

 private:
  struct Stream {
    uint32_t id = 0;
    std::shared_ptr<const Config> config;
  };

  template <class Input>
  bool parseStart(Input& input, Ending ending, Record& record, Need& need) const;
  template <class Input>
  bool parseRare(Input& input, Ending ending, uint64_t limit, Record& record, Need& need) const;
  void adopt(const Record& record, const uint8_t* bytes);
  const Config* configOf(uint32_t stream) const override;
  void enterStream(uint32_t id);
  bool matchesStream(int32_t tag) const;

  ParserOptions options_;
  bool hasStarted_ = false;
  bool mayHaveLateFrames_ = false;
  std::shared_ptr<const OrcaLayout> layout_;
  uint64_t packetBytes_ = 0;  // left in the current FCIO packet
  std::vector<Stream> streams_{1};
  size_t current_ = 0;
};

}  // namespace daqio::fcio
