#include "fcio/walker.h"

#include "io/file_cursor.h"

namespace daqio::fcio {
namespace {

// After a large record, this many bytes of small records are still parsed on the disk, since another large one is
// likely.
constexpr int64_t kPatienceBytes = 16 << 10;

}  // namespace

Walker::Walker(const io::RandomAccess& file, const Decoder& from, uint32_t largeBytes)
    : reader_(std::make_unique<io::Window>(std::make_unique<io::FileCursor>(file, from.name())), {}),
      input_(std::in_place, file, from.name()),
      largeBytes_(from.recovers() ? kNeverLarge : largeBytes) {
  restore(from);
}

void Walker::restore(const Decoder& decoder) {
  reader_.restore(decoder);
  onDisk_ = decoder;
  smallBytesLeft_ = largeBytes_ == kNeverLarge ? 0 : kPatienceBytes;
}

Outcome Walker::nextSlowly(Record& record, io::Wait wait) {
  wait.throwIfCancelled();
  if (smallBytesLeft_ > 0 && nextOnDisk(record)) return Outcome::Record;
  for (bool mayBeLarge = true; !reader_.nextHeld(record);) {
    if (mayBeLarge && reader_.decoder().need().bytes > largeBytes_) {
      onDisk_ = reader_.decoder();
      if (nextOnDisk(record)) return Outcome::Record;
      mayBeLarge = false;
    } else if (const Outcome outcome = reader_.fill(wait); outcome != Outcome::Record) {
      return outcome;
    }
  }
  isHeld_ = true;
  return Outcome::Record;
}

// Returns false near the end of the file. The Reader then takes over, because only it decides whether the file is
// truncated.
bool Walker::nextOnDisk(Record& record) {
  input_->startAt(onDisk_->offset());
  const bool isWhole = onDisk_->next(*input_, Ending::Pause, record);
  isHeld_ = false;
  smallBytesLeft_ = !isWhole ? 0 : record.size > largeBytes_ ? kPatienceBytes : smallBytesLeft_ - record.size;
  if (smallBytesLeft_ <= 0) reader_.restore(*onDisk_);
  return isWhole;
}

bool Walker::isAtMark() {
  input_->startAt(decoder().offset());
  const auto size = static_cast<uint32_t>(std::min<uint64_t>(input_->size(), Parser::kMarkBytes));
  return decoder().isAtMark({input_->at(0, size), size});
}

// Each of an event's earlier packets is a mark, but only the first one starts a record.
bool Walker::isInsideEvent(Decoder decoder, uint32_t packetBytes) {
  if (decoder.offset() < packetBytes) return false;
  decoder.jumpTo(decoder.offset() - packetBytes);
  input_->startAt(decoder.offset());
  try {
    Record record;
    return decoder.next(*input_, Ending::Pause, record) && record.isEarlier && record.size > packetBytes;
  } catch (const DataError&) {
    return false;
  }
}

bool Walker::findRecord(uint64_t from, uint64_t end) {
  const Decoder known = decoder();
  Record record;
  // The steps grow, since the next record is usually near.
  for (uint64_t step = 2048; from < end; step = std::min<uint64_t>(2 * step, io::kBlockBytes)) {
    input_->startAt(from);
    const auto size = static_cast<uint32_t>(std::min(input_->size(), step + Parser::kMarkBytes));
    const size_t count = std::min({step, end - from, uint64_t{size}});
    if (count == 0) break;
    const size_t at = known.parser().findMark({input_->at(0, size), size}, count);
    from += at;
    if (at == count) continue;
    Decoder trial = known;
    trial.jumpTo(from);
    input_->startAt(from);
    try {
      if (Decoder(trial).next(*input_, Ending::Pause, record)) {
        if (!record.isEarlier || record.tag == kConfig || !isInsideEvent(trial, record.rowStride)) {
          restore(trial);
          return true;
        }
        from += record.size - 1;
      }
    } catch (const DataError&) {
      // Samples that look like a mark.
    }
    from++;
  }
  return false;
}

}  // namespace daqio::fcio
