#include "addon/rogue_filler.h"

namespace daqio::addon {
namespace {

FillStatus statusOf(rogue::ListStatus status) {
  switch (status) {
    case rogue::ListStatus::Progress:
      return FillStatus::Records;
    case rogue::ListStatus::End:
      return FillStatus::End;
    case rogue::ListStatus::Timeout:
      return FillStatus::Timeout;
    case rogue::ListStatus::Starved:
      return FillStatus::Starved;
    case rogue::ListStatus::WantsRoom:
      return FillStatus::WantsBlock;
    case rogue::ListStatus::Arrived:
      break;
  }
  return FillStatus::Arrived;
}

}  // namespace

RogueFiller::RogueFiller(std::unique_ptr<io::Window> window, const rogue::ListerSettings& selection)
    : lister_(std::move(window), selection) {}

void RogueFiller::fill(MutableBytes block, size_t preloaded, io::Wait wait, FilledBlock& filled, RecordSizes& sizes) {
  const uint64_t offsetBefore = lister_.offset(), countBefore = lister_.count();
  // Only a seek needs to know this, and for a zstd file it can take long to find out.
  const bool isSeeking = lister_.isSeeking();
  rogue::Listing listing;
  rogue::ListStatus status;
  // There is room for a block of 8-byte records. Only a batch can ask for more.
  size_t entries = std::min<size_t>(block.size(), 1 << 20) / 8 + 1;
  do {
    filled.table.reserve(sizeof(Summary) + entries * sizeof(rogue::Entry));
    listing = {{reinterpret_cast<rogue::Entry*>(filled.table.data() + sizeof(Summary)), entries}};
    listing.preloadedBytes = preloaded;
    status = lister_.list(block, listing, preloaded == 0, wait);
    entries = listing.wantedEntries;
    // Unwanted records in front of that batch have been passed, so the block would no longer start at offsetBefore.
    if (entries > 0 && lister_.offset() != offsetBefore) status = rogue::ListStatus::Progress;
  } while (entries > 0 && status == rogue::ListStatus::WantsRoom);

  uint64_t listedBytes = 0;
  for (uint32_t end = 0; const rogue::Entry& entry : listing.table.first(listing.length)) {
    if (entry.start + entry.header.size == end) continue;
    end = entry.start + entry.header.size;
    listedBytes += entry.header.size;
    sizes.add(offsetBefore + end);
  }
  const uint64_t passedBytes = lister_.offset() - offsetBefore, passedRecords = lister_.count() - countBefore;
  if (passedBytes > 0) skipsLargeRecords_ = listedBytes < passedBytes / 2 && passedBytes > passedRecords * (16 << 10);
  sizes.skipTo(lister_.offset());

  const auto real = [](uint64_t value) { return static_cast<double>(value); };
  store(filled.table.data(),
        Summary{real(offsetBefore), real(countBefore), real(lister_.offset()), real(lister_.count()),
                real(isSeeking && lister_.isResumable()), real(lister_.headerBytes())});
  filled.status = statusOf(status);
  filled.hasEntries = listing.length > 0;
  filled.size = filled.hasEntries ? passedBytes : 0;
  filled.tableBytes = sizeof(Summary) + listing.length * sizeof(rogue::Entry);
  filled.wantedBytes = listing.wantedBlockBytes;
  filled.damage = lister_.takeDamage();
}

}  // namespace daqio::addon
