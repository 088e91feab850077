#include "rogue/lister.h"

namespace daqio::rogue {
namespace {

std::string describe(std::optional<Layout> layout) {
  constexpr const char* kNames[] = {"a V1 batch", "a V2 batch", "an inverted batch"};
  return layout ? kNames[static_cast<int>(*layout)] : "a batch in the V1, V2 or inverted layout";
}

}  // namespace

Lister::Lister(std::unique_ptr<io::Window> window, const ListerSettings& selection)
    : reader_(std::move(window), selection.recovers), selection_(selection) {}

ListStatus Lister::list(MutableBytes block, Listing& listing, bool mayRead, io::Wait wait) {
  if (hasDamage()) return ListStatus::Progress;
  const size_t held = reader_.window().bytes().size();
  ListStatus status = ListStatus::WantsRoom;
  if (block.size() >= std::max(held, kHeaderBytes)) {
    status = listOnLoan(listing.preloadedBytes ? block : block.first(loanBytes(block.size())), listing, mayRead, wait);
  }
  if (status != ListStatus::WantsRoom || listing.wantedEntries > 0) return status;
  // A block is reserved only for bytes that are known to exist.
  if (mayRead && (block.empty() || reader_.neededBytes() > io::kBlockBytes) && !reader_.isNextAllThere()) {
    const uint64_t start = offset();
    status = read(wait, block.empty() ? kHeaderBytes : RecordReader::kAnyRoom);
    if (status != ListStatus::Progress || offset() != start || hasDamage()) return status;
  }
  listing.wantedBlockBytes = bestBlockBytes();
  return ListStatus::WantsRoom;
}

size_t Lister::bestBlockBytes() const {
  const size_t held = reader_.window().bytes().size(), needed = reader_.neededBytes();
  const size_t least = std::max(held, needed <= io::kBlockBytes || reader_.isNextAllThere() ? needed : kHeaderBytes);
  const size_t best = std::max(least, reader_.window().roomFor(std::min(least, needed)));
  const io::RandomAccess* file = reader_.plainFile();
  // Most of the cost of opening a small file would be its block.
  return file ? std::clamp<uint64_t>(file->size() + kHeaderBytes, least, best) : best;
}

// The part of the next record that is read at the end of a block has to be copied to the next block. When records have
// equal sizes, this length makes that part just a header.
size_t Lister::loanBytes(size_t blockBytes) const {
  const size_t needed = reader_.neededBytes();
  const size_t room = std::min(blockBytes, reader_.window().roomFor(needed));
  const size_t fitted = (room - kHeaderBytes) / needed * needed + kHeaderBytes;
  const bool fits = needed <= io::kBlockBytes / 2 && fitted >= std::max(needed, reader_.window().bytes().size());
  return fits ? fitted : blockBytes;
}

ListStatus Lister::listOnLoan(MutableBytes block, Listing& listing, bool mayRead, io::Wait wait) {
  const io::Window::Loan loan(reader_.window(), block, listing.preloadedBytes);
  const uint64_t start = offset();
  for (Record record;;) {
    if (reader_.peek(record)) return listHeld(block.data(), listing);
    if (!mayRead) return ListStatus::Starved;
    const ListStatus status = read(wait, block.size());
    if (status != ListStatus::Progress || offset() != start || hasDamage()) return status;
    if (reader_.neededBytes() > block.size()) return ListStatus::WantsRoom;
  }
}

ListStatus Lister::listHeld(const uint8_t* block, Listing& listing) {
  const uint64_t countBefore = count_;
  for (Record record; listing.length < listing.table.size() && damage_.empty() && reader_.peek(record);) {
    const bool isConfig = selection_.roles[record.header.channel] == Role::Config;
    if (!isConfig && goal_ == count_) {
      goal_.reset();
      return ListStatus::Arrived;
    }
    if (!isUnwanted(record.header)) {
      const Entry entry{record.header, static_cast<uint32_t>(record.payload.data() - block),
                        isConfig ? 0 : static_cast<uint32_t>(count_ + 1 - countBefore)};
      if (isConfig || !selection_.isBatched) {
        listing.table[listing.length++] = entry;
      } else if (!listBatch(record, entry, listing)) {
        return listing.wantedEntries > 0 ? ListStatus::WantsRoom : ListStatus::Progress;
      }
    }
    pass(record.header, record.offset);
    reader_.window().consume(reader_.framing().recordBytes(record.header));
  }
  return ListStatus::Progress;
}

// False if the record has to wait for the next call.
bool Lister::listBatch(const Record& record, Entry entry, Listing& listing) {
  if (record.payload.empty()) return true;
  const std::optional<Layout> layout = selection_.layout;
  if (!(layout ? parseBatch(record.payload, *layout, batch_) : recogniseBatch(record.payload, batch_))) {
    const std::string cause = "the record of " + std::to_string(record.header.size) + " bytes on channel " +
                              std::to_string(record.header.channel) + " is not " + describe(layout);
    // The hardware sets the error flag of a frame that it aborted. Such a frame is no sign that the rest of the file is
    // damaged.
    if (selection_.recovers || record.header.error != 0) {
      damage_.emplace_back(Fault::Corrupt, source().name(), record.offset, cause,
                           reader_.framing().recordBytes(record.header));
      return true;
    }
    if (listing.length > 0) return false;
    throw DataError(Fault::Corrupt, source().name(), record.offset, cause);
  }
  if (batch_.parts.size() > listing.table.size() - listing.length) {
    if (listing.length == 0) listing.wantedEntries = batch_.parts.size();
    return false;
  }
  for (const auto& [part, start] : batch_.parts) {
    listing.table[listing.length++] = {entry.header, entry.start, entry.count, entry.start + start, part.size,
                                       part.tdest,   part.fUser,  part.lUser,  batch_.width};
  }
  return true;
}

bool Lister::isUnwanted(Header header) const {
  const Role role = selection_.roles[header.channel];
  if (role == Role::Config) return header.size > kMaxConfigBytes;
  return goal_ ? count_ < *goal_ : role == Role::Unwanted;
}

void Lister::pass(Header header, uint64_t offset) {
  if (selection_.roles[header.channel] != Role::Config) {
    count_++;
  } else if (header.size > kMaxConfigBytes) {
    damage_.emplace_back(Fault::Limit, source().name(), offset,
                         "a config record has " + std::to_string(header.size) + " bytes, and the limit is 16 MiB",
                         reader_.framing().recordBytes(header));
  }
}

ListStatus Lister::read(io::Wait wait, size_t room) {
  const io::Flow flow = readOrSkip(wait, room);
  for (DataError& error : reader_.takeDamage()) damage_.push_back(std::move(error));
  return flow == io::Flow::Data ? ListStatus::Progress : flow == io::Flow::End ? ListStatus::End : ListStatus::Timeout;
}

io::Flow Lister::readOrSkip(io::Wait wait, size_t room) {
  if (reader_.isSkipping()) return skip(wait);
  Record record;
  if (const io::Flow flow = reader_.fill(wait, kHeaderBytes); flow != io::Flow::Data || reader_.peek(record)) {
    return flow;
  }
  if (!isUnwanted(reader_.nextHeader())) return reader_.fill(wait, room);
  uint64_t at = offset();
  const auto passes = [&](Header header) {
    if (!isUnwanted(header)) return false;
    pass(header, std::exchange(at, at + reader_.framing().recordBytes(header)));
    return true;
  };
  if (reader_.hop(passes) > 0) return io::Flow::Data;
  if (reader_.neededBytes() <= io::kBlockBytes) return reader_.fill(wait, room);
  skipped_ = {reader_.nextHeader(), {}, offset()};
  return skip(wait);
}

io::Flow Lister::skip(io::Wait wait) {
  const io::Flow flow = reader_.skip(wait);
  if (flow == io::Flow::Data) pass(skipped_.header, skipped_.offset);
  return flow;
}

void Lister::resume(uint64_t offset, uint64_t count) {
  if (!isResumable()) throw std::logic_error(source().name() + ": the file has changed since it was indexed");
  reader_.window().seek(offset);
  count_ = count;
}

}  // namespace daqio::rogue
