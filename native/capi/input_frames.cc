// Input's tags and frames.
#include "capi/input.h"

namespace daqio::capi {
namespace {

// A zeroed disk block reads as empty frames, and would hide lost records. So many of them in a row are an error.
constexpr uint64_t kZerosAfterStruct = 16, kZerosInOtherRecords = 256;
// An ORCA packet, which programs pass as a memory block, is padded to whole words.
constexpr size_t kMaxPaddingBytes = 3;

}  // namespace

int Input::peekTag(Patience patience) {
  while (succeeded(stream_.findWord(patience))) {
    const int32_t word = stream_.word();
    if (word < 0) [[likely]] {
      emptyFrames_ = 0;
      return -word;
    }
    checkSkippedFrame(static_cast<uint32_t>(word));
    stream_.skipFrame();
  }
  return 0;
}

int Input::nextTag(Patience patience) {
  const int tag = peekTag(patience);
  if (tag != 0) passTag();
  return tag;
}

void Input::passTag() {
  recordOffset_ = feed_.offset();
  stream_.takeTag();
}

int Input::nextFrame(MutableBytes into, Patience patience) {
  if (!succeeded(stream_.findWord(patience))) return -1;
  if (stream_.word() < 0) return addTo(stream_.datamissing, stream_.noteTag()), kTagIsNext;
  const auto size = static_cast<size_t>(stream_.word());
  // Memory is not reserved for more of a huge frame than the program has room for.
  const bool isHuge = size > fcio::kMaxUnknownBytes;
  if (!succeeded(bytes_.fill(4 + (isHuge ? std::min(size, into.size()) : size), patience))) return -1;
  stream_.takeFrame(into);
  if (!isHuge) stream_.finishSkip(patience);
  return static_cast<int>(size);
}

void Input::checkSkippedFrame(uint32_t frameSize) {
  // What is left of a memory block after its records is often zeros.
  if (frameSize == 0 && feed_.isMemory()) return;
  const bool followsStruct = stream_.owner == Stream::Owner::Struct;
  if (stream_.owner == Stream::Owner::Nobody) {
    refuse("a record should start here, but the word is " + std::to_string(frameSize));
  }
  if (followsStruct && frameSize > fcio::kMaxUnknownBytes) {
    refuse("a frame of " + std::to_string(frameSize) + " bytes stands where a record should start");
  }
  emptyFrames_ = frameSize == 0 ? emptyFrames_ + 1 : 0;
  if (emptyFrames_ == (followsStruct ? kZerosAfterStruct : kZerosInOtherRecords)) {
    refuse("a run of zeros stands where records should be");
  }
  if (endOfShortConfig_ == place()) {
    report(kWarning, bytes_.name() + ": a Config was read before its tracemap or streamid had been written");
  }
}

// A truncated record is an error where nothing more can come. A file may yet grow, so there it is a warning.
void Input::noteStop(int stop) {
  if (stop == BUFIO_TIMEDOUT) return;
  isClosed_ = feed_.isStream();
  const size_t held = feed_.bytes().size();
  const bool isInRecord = stream_.isSkipping() || held > (feed_.isMemory() ? kMaxPaddingBytes : 0);
  if (!(isInRecord || feed_.endedEarly()) || std::exchange(reportedTruncation_, place()) == place()) return;
  const DataError error(Fault::Truncated, bytes_.name(), feed_.offset(),
                        !isInRecord ? "the input breaks off"
                        : held == 0 ? "the input ends inside a frame"
                                    : "the input ends inside a record; " + std::to_string(held) + " bytes left unread");
  if (isClosed_ || feed_.isMemory()) throw error;
  report(kWarning, error.what());
}

void Input::refuse(const std::string& cause) const {
  throw DataError(Fault::Corrupt, bytes_.name(), feed_.offset(), cause);
}

}  // namespace daqio::capi
