#include "fcio/reader.h"

namespace daqio::fcio {

size_t Reader::wanted() const {
  const size_t held = window_->bytes().size();
  const size_t needed = std::max<size_t>(decoder_.need().bytes, held + 1);
  // A record of very many small frames asks for a few more bytes each time, and so does a search through large false
  // starts. Growing the request in proportion keeps the total time linear.
  const bool isCreeping = held > 4 * io::kBlockBytes && needed < held + held / 4 && !window_->source().isStream();
  return isCreeping ? held + held / 4 : needed;
}

Outcome Reader::fill(io::Wait wait) {
  io::Source& source = window_->source();
  const size_t held = window_->bytes().size();
  if (std::exchange(ending_, Ending::More) == Ending::End) {
    truncation_ = decoder_.judgeEnd(held, source.endedEarly());
    return Outcome::End;
  }
  const bool isOnlyLook = decoder_.need().isOnlyLook;
  const bool isLive = source.isStream() || wait.withDefault(0).timeoutMs != 0;
  // The reader does not wait for optional bytes: those after a complete record, and those that were requested only to
  // save a later read.
  const bool isOptional = isOnlyLook || wanted() > std::max<size_t>(decoder_.need().bytes, held + 1);
  io::Flow flow;
  try {
    flow = window_->fill(wanted(), isOptional && isLive ? io::Wait{0, wait.cancel} : wait);
    if (flow != io::Flow::Data && isOptional && isLive && !isOnlyLook)
      flow = window_->fill(decoder_.need().bytes, wait);
  } catch (const DataError&) {
    // The records before damaged compressed data are delivered first. The next read reports the damage.
    if (!isOnlyLook && window_->bytes().size() == held) throw;
    flow = io::Flow::Timeout;
  }
  if (window_->bytes().size() > held) return Outcome::Record;
  if (isOnlyLook && (isLive || flow == io::Flow::Timeout)) {
    ending_ = Ending::Pause;
  } else if (flow == io::Flow::End) {
    ending_ = Ending::End;
  } else {
    return Outcome::Timeout;
  }
  return Outcome::Record;
}

bool Reader::catchUp(io::Wait wait) {
  const uint64_t goal = decoder_.offset();
  if (window_->offset() < goal && window_->source().seekable()) window_->seek(goal);
  while (window_->offset() < goal) {
    if (window_->fill(1, wait) != io::Flow::Data) return false;
    window_->consume(std::min<uint64_t>(window_->bytes().size(), goal - window_->offset()));
  }
  return true;
}

void Reader::restore(const Decoder& decoder) {
  decoder_ = decoder;
  ending_ = Ending::More;
  window_->seek(decoder.offset());
}

}  // namespace daqio::fcio
