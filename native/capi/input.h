#pragma once

#include "capi/stream.h"
#include "fcio/parser.h"

namespace daqio::capi {

// The records that have a struct. All others, the FSP records too, are the program's to read frame by frame.
constexpr bool hasStruct(int tag) { return tag == fcio::kConfig || (tag >= fcio::kEvent && tag <= fcio::kEventHeader); }

// How the FCIO functions read a Stream: by tags and frames, by whole records, or both in turns. Unlike tmio's, a call
// that meets a timeout or the end takes no part of a frame or record, so it can be made again. Calls throw on errors.
class Input {
 public:
  static constexpr int kTagIsNext = -2;

  explicit Input(Stream& stream);

  // Skips to the next tag, moves past it and returns it. Returns 0 at a timeout or the end.
  int nextTag(Patience patience);
  // The same, but a record that has a struct is taken up to its last known frame, and only once it is whole.
  int nextRecord(Patience patience);
  // The frame's size, kTagIsNext, or -1 at a timeout or the end.
  int nextFrame(MutableBytes into, Patience patience);
  // Skips to the next tag, and waits for a file to grow if need be. False at the timeout or the end.
  bool awaitTag(int timeoutMs);

  // The record that nextRecord() has just taken, and the Config that it follows.
  const fcio::Record& record() const { return record_; }
  const fcio::Config& config() const { return *parser_.config(); }
  void copy(void* to, fcio::Frame part) {
    if (!held_) [[unlikely]]
      return copyFromFile(to, part);
    std::memcpy(to, held_ + part.offset, part.size);
  }

  // A pipe or socket that has ended.
  bool isClosed() const { return isClosed_; }

 private:
  // A position in the stream, which stays distinct when a memory stream gets another block.
  using Place = std::pair<uint64_t, uint64_t>;
  Place place() const { return {feed_.blockCount(), feed_.offset()}; }

  int peekTag(Patience patience);
  bool succeeded(int stop) { return stop == BUFIO_OKAY || (noteStop(stop), false); }
  void noteStop(int stop);
  void checkSkippedFrame(uint32_t frameSize);
  void passTag();
  [[noreturn]] void refuse(const std::string& cause) const;

  int parse(Patience patience);
  bool parseInFile();
  bool takeRecord(Patience patience);
  void countRecord();
  void countFramesByWalking();
  void copyFromFile(void* to, fcio::Frame part);

  Stream& stream_;
  ByteStream& bytes_;
  Feed& feed_;
  fcio::Parser parser_;
  fcio::Record record_;
  const uint8_t* held_ = nullptr;  // the record's bytes, unless it was left in the file
  std::optional<fcio::FileInput> inFile_;
  uint64_t recordOffset_ = 0;

  bool readsRecords_ = false;                // the program has called nextRecord()
  std::optional<Place> incompleteRecord_;    // where nextRecord() last found only a part of a record
  std::optional<Place> reportedTruncation_;  // so that each is reported once
  std::optional<Place> endOfShortConfig_;    // of a Config whose optional frames had not been written
  uint64_t emptyFrames_ = 0;                 // skipped since the last tag or other frame
  bool isClosed_ = false;
};

}  // namespace daqio::capi
