#pragma once

#include "capi/feed.h"
#include "fcio/parser.h"

namespace daqio::capi {

// The records that have a struct. All others, the FSP records too, are the program's to read frame by frame.
constexpr bool hasStruct(int tag) { return tag == fcio::kConfig || (tag >= fcio::kEvent && tag <= fcio::kEventHeader); }

// A stream that is read by tags and frames, by whole records, or both in turns. Calls throw DataError or SystemError.
// A call that meets a timeout or the end takes no part of a frame or record, so it can be made again.
class Input {
 public:
  static constexpr int kTagIsNext = -2;

  // Reads the protocol header.
  Input(Feed feed, io::Wait wait);

  // Skips to the next tag and returns it, or 0.
  int peekTag(io::Wait wait);
  // The same, and moves past the tag.
  int nextTag(io::Wait wait);
  // The same, but a record that has a struct is taken up to its last known frame, and only once it is whole.
  int nextRecord(io::Wait wait);
  // The frame's size, kTagIsNext, or -1 at a timeout or the end.
  int nextFrame(MutableBytes into, io::Wait wait);

  // The record that nextRecord() has just taken, and the Config that it follows.
  const fcio::Record& record() const { return record_; }
  const fcio::Config& config() const { return *parser_.config(); }
  void copy(void* to, fcio::Frame part) {
    if (!held_) [[unlikely]]
      return copyFromFile(to, part);
    std::memcpy(to, held_ + part.offset, part.size);
  }

  const Feed& feed() const { return feed_; }
  void setBlock(Bytes block);
  // A pipe or socket that has ended.
  bool isClosed() const { return isClosed_; }
  uint64_t skippedBytes() const { return skippedBytes_; }
  uint64_t readBytes() const { return feed_.offset() - skippedBytes_; }

 private:
  // Whose frames may come next.
  enum class Owner { Nobody, Struct, Program };

  int32_t word() const { return load<int32_t>(feed_.bytes().data()); }
  bool has(size_t count, io::Wait wait);
  void noteStop(io::Flow flow);
  void beginSkip(uint32_t frameSize);
  bool finishSkip(io::Wait wait);
  void passTag();
  bool parse(io::Wait wait);
  bool parseInFile();
  bool takeRecord(io::Wait wait);
  void copyFromFile(void* to, fcio::Frame part);
  [[noreturn]] void refuse(Fault fault, const std::string& cause) const;

  Feed feed_;
  fcio::Parser parser_;
  fcio::Record record_;
  const uint8_t* held_ = nullptr;  // the record, unless it was left in the file
  std::optional<fcio::FileInput> inFile_;
  uint64_t recordOffset_ = 0;

  Owner owner_ = Owner::Nobody;
  bool mayLackTracemap_ = false;  // the latest record is a Config that the end of the input has ended
  uint64_t bytesToSkip_ = 0, emptyFrames_ = 0, skippedBytes_ = 0;
  std::optional<uint64_t> reportedCut_;
  bool isClosed_ = false;
};

}  // namespace daqio::capi
