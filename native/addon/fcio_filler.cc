#include "addon/fcio_filler.h"

namespace daqio::addon {
namespace {

// Entries can take several times the bytes of their records. Pages that are not used cost nothing.
MutableBytes tableFor(size_t blockBytes, size_t mostBytes, FilledBlock& filled) {
  const size_t size = std::min(4 * blockBytes, mostBytes) + RecordTable::kLeastBytes;
  filled.table.reserve(size);
  return filled.table.bytes().first(size);
}

}  // namespace

FcioFiller::FcioFiller(std::unique_ptr<io::Window> window, fcio::DecoderOptions options, const fcio::Tracker& tracker)
    : reader_(std::in_place, std::move(window), options), tracker_(tracker) {}

FcioFiller::FcioFiller(std::string name, fcio::DecoderOptions options, const fcio::Tracker& tracker)
    : memory_(std::in_place, std::move(name), options), tracker_(tracker) {}

fcio::Reader& FcioFiller::reader() {
  if (!reader_) throw std::logic_error("a reader of memory has no source");
  return *reader_;
}

RecordTable::Header FcioFiller::headerAt(const fcio::Decoder& decoder) const {
  return {static_cast<double>(decoder.offset()), static_cast<double>(tracker_.skippedBytes)};
}

// Adds records for as long as `next` has one. An error is thrown after the records before it, and again at each later
// call.
template <class Next>
void FcioFiller::addRecords(RecordTable& table, const fcio::Decoder& decoder, const uint8_t* block, FilledBlock& filled,
                            Next next) {
  if (failure_) throw *failure_;
  uint32_t start = 0;
  try {
    const fcio::Parser& parser = decoder.parser();
    while (table.hasRoom()) {
      const bool wasBetweenPackets = parser.isBetweenPackets();
      if (!next(start)) break;
      const bool startsPacket = wasBetweenPackets && parser.isOrca() && record_.tag != fcio::kLost;
      const uint64_t rest = record_.tag == fcio::kOrcaPacketStart ? record_.packetBytes : 0;
      const fcio::DeadTime* deadTime = tracker_.add(decoder, record_);
      if (record_.tag < 0) record_.traceCount = startsPacket ? static_cast<uint32_t>((record_.size + rest) / 4) : 0;
      table.add(record_, block + start, start, parser.packetStream(), parser.config().get(), deadTime,
                deadTime && tracker_.tracksRunTime ? &tracker_.elapsed : nullptr);
      start += record_.size;
      if (record_.tag != fcio::kLost) [[likely]]
        continue;
      // The table ends here, so that JavaScript reports the loss when it reaches the last entry.
      if (std::optional<DataError> loss = decoder.lostRange()) {
        filled.damage.push_back(std::move(*loss));
        break;
      }
    }
  } catch (const DataError& error) {
    failure_ = error;
    if (table.isEmpty()) throw;
  }
  filled.size = start;
  filled.hasEntries = !table.isEmpty();
}

void FcioFiller::fill(MutableBytes block, size_t preloaded, io::Wait wait, FilledBlock& filled, RecordSizes& sizes) {
  if (!reader_->catchUp(wait)) {
    filled.status = FillStatus::End;
    return;
  }
  RecordTable table(tableFor(block.size(), 4 << 20, filled));
  const RecordTable::Header header = headerAt(reader_->decoder());
  const bool fits = block.size() >= window().bytes().size();
  filled.status = fits ? fillOnLoan(block, preloaded, wait, table, filled, sizes) : FillStatus::WantsBlock;
  filled.tableBytes = table.finish(header);
  if (filled.status == FillStatus::WantsBlock) filled.wantedBytes = grownBlockBytes();
  if (filled.hasEntries) growths_ = 0;
}

FillStatus FcioFiller::fillOnLoan(MutableBytes block, size_t preloaded, io::Wait wait, RecordTable& table,
                                  FilledBlock& filled, RecordSizes& sizes) {
  fcio::Reader& reader = *reader_;
  const io::Window::Loan loan(reader.window(), block, preloaded);
  for (;;) {
    addRecords(table, reader.decoder(), block.data(), filled, [&](uint32_t) {
      if (!reader.nextHeld(record_)) return false;
      if (fcio::isEvent(record_.tag) || record_.tag == fcio::kRecEvent) sizes.add(reader.decoder().offset());
      return true;
    });
    if (filled.hasEntries) return FillStatus::Records;
    if (preloaded > 0) return FillStatus::Starved;
    if (reader.wanted() > block.size()) return FillStatus::WantsBlock;
    const fcio::Outcome outcome = reader.fill(wait);
    if (outcome == fcio::Outcome::Timeout) return FillStatus::Timeout;
    if (outcome == fcio::Outcome::End) {
      if (reader.truncation()) filled.damage.push_back(*reader.truncation());
      return FillStatus::End;
    }
  }
}

// A loop over small events reads one or two cache lines of each. If they lie in another core's cache, the loop would
// wait for each in turn, which takes longer than all its other work. Here the waits overlap.
void FcioFiller::prefetch(Bytes table, Bytes records) {
  for (size_t at = sizeof(RecordTable::Header); at < table.size();) {
    const auto entry = load<RecordTable::Entry>(&table[at]);
    if (fcio::isEvent(entry.tag)) {
      __builtin_prefetch(records.data() + entry.start + entry.rowsOffset);
      __builtin_prefetch(records.data() + entry.start + entry.size - 1);
    }
    at += 4 * entry.words;
  }
}

size_t FcioFiller::grownBlockBytes() {
  constexpr size_t kLargeBytes = 16 << 20, kRoomForUnknownFrames = 192 << 20;
  const size_t wanted = window().roomFor(reader_->wanted());
  if (growths_++ == 0) return wanted;
  // Outgrown blocks stay in memory until they are collected. So a large record that keeps asking for more gets room
  // for the most that it can have.
  return std::max(wanted + wanted / 4, wanted > kLargeBytes ? kRoomForUnknownFrames : 0);
}

void FcioFiller::describe(Bytes bytes, bool isLast, FilledBlock& filled) {
  if (!memory_) throw std::logic_error("this reader has a source");
  RecordTable table(tableFor(bytes.size(), 256 << 10, filled));
  const RecordTable::Header header = headerAt(*memory_);
  addRecords(table, *memory_, bytes.data(), filled, [&](uint32_t start) {
    fcio::HeldInput input(bytes.subspan(start));
    if (input.size() > 0 && input.size() < 4 && memory_->offset() > 0 && memory_->parser().isBetweenPackets()) {
      return takeAsPadding(input.size());
    }
    return memory_->next(input, isLast ? fcio::Ending::End : fcio::Ending::More, record_);
  });
  filled.tableBytes = table.finish(header);
  filled.status = filled.hasEntries ? FillStatus::Records : FillStatus::End;
  if (filled.hasEntries) return;
  if (std::optional<DataError> error = memory_->judgeEnd(bytes.size(), false))
    filled.damage.push_back(std::move(*error));
}

bool FcioFiller::takeAsPadding(uint64_t size) {
  memory_->skip(size);
  record_.tag = fcio::kForeign;
  record_.size = record_.skippedBytes = static_cast<uint32_t>(size);
  return true;
}

void FcioFiller::restore(const fcio::EventIndex::Place& place) {
  reader().restore(place.decoder);
  tracker_ = place.tracker;
  failure_.reset();
}

}  // namespace daqio::addon
