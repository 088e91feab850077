#include "rogue/record_reader.h"

#include <algorithm>
#include <string>

#include "rogue/recognise.h"

namespace daqio::rogue {

io::Flow RecordReader::fill(io::Wait wait, size_t room) {
  for (;;) {
    const size_t held = window_->bytes().size();
    if (held >= kHeaderBytes) checkHeader();
    const size_t needed = neededBytes();
    if (held >= needed) {
      checkedEnd_ = std::numeric_limits<uint64_t>::max();
      return io::Flow::Data;
    }
    const io::RandomAccess* file = window_->source().randomAccess();
    // A file that may still grow has to be waited for, and a small record is cheaper to read than to ask about.
    if (needed > io::kBlockBytes && file && wait.withDefault(0).timeoutMs == 0 && !isNextAllThere()) {
      return end(std::max<uint64_t>(file->size(), window_->offset() + held) - window_->offset());
    }
    if (needed > room) return io::Flow::Data;
    const io::Flow flow = window_->fill(needed, wait);
    if (flow == io::Flow::End) return end(window_->bytes().size());
    if (flow == io::Flow::Timeout) return flow;
  }
}

size_t RecordReader::neededBytes() const {
  const Bytes held = window_->bytes();
  return held.size() < kHeaderBytes ? kHeaderBytes : decodeHeader(held.data()).recordBytes();
}

bool RecordReader::isNextAllThere() const {
  const io::RandomAccess* file = window_->source().randomAccess();
  return file && file->size() >= window_->offset() + neededBytes();
}

void RecordReader::checkFormat() const {
  const Bytes start = window_->bytes();
  if (window_->offset() == 0 && !mayBeRogue(start)) throw formatError(name(), start);
}

void RecordReader::checkHeader() const {
  checkFormat();
  const Header header = decodeHeader(window_->bytes().data());
  if (header.isValid()) return;
  const uint32_t word = header.size + kLengthBias;
  if (word < kLengthBias) {
    throw DataError(Fault::Corrupt, name(), window_->offset(),
                    "a record's length word is " + std::to_string(word) + ", but must be 4 or more");
  }
  throw DataError(Fault::Limit, name(), window_->offset(),
                  "a record claims " + std::to_string(header.size) + " bytes, and the limit is 1 GiB");
}

io::Flow RecordReader::end(uint64_t bytesLeft) {
  const Bytes held = window_->bytes();
  if (window_->offset() == 0 && !mayBeCutRogue(held)) throw formatError(name(), held);
  if (bytesLeft > 0) {
    const std::string whole =
        held.size() < kHeaderBytes ? "a record's header" : "a record of " + std::to_string(neededBytes()) + " bytes";
    damage_.emplace_back(Fault::Truncated, name(), window_->offset(),
                         "the input ends inside " + whole + "; " + std::to_string(bytesLeft) + " bytes are left unread",
                         bytesLeft);
  } else if (window_->source().endedEarly()) {
    damage_.emplace_back(Fault::Truncated, name(), window_->offset(), "the input broke off after a whole record");
  }
  return io::Flow::End;
}

}  // namespace daqio::rogue
