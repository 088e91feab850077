#include "fuzz/rogue_checks.h"

namespace daqio::fuzz {

RogueReading readRogue(Bytes input, rogue::RecordReader reader) {
  RogueReading reading;
  uint64_t offset = 0;
  try {
    for (io::Flow flow = io::Flow::Data; flow != io::Flow::End;) {
      rogue::Record record;
      flow = reader.read(record, {});
      for (const DataError& damage : reader.takeDamage()) {
        REQUIRE(damage.offset == offset);
        offset += damage.lostBytes;
        reading.hasDamage = true;
      }
      if (flow != io::Flow::Data) continue;
      REQUIRE(record.offset == offset && (offset += reader.framing().recordBytes(record.header)) <= input.size());
      REQUIRE(std::ranges::equal(record.payload, input.first(offset).last(record.header.size)));
      reading.records.emplace_back(record.offset, record.header.size);
    }
    REQUIRE(offset == input.size());
  } catch (const DataError&) {
    reading.hasFailed = true;
  }
  reading.framing = reader.framing();
  return reading;
}

RogueReading readRogue(Bytes input, std::unique_ptr<io::Window> window, bool recovers) {
  return readRogue(input, rogue::RecordReader(std::move(window), recovers));
}

Listed listRogue(Bytes input, std::unique_ptr<io::Window> window, const rogue::ListerSettings& selection, Dice& dice) {
  using rogue::ListStatus;
  rogue::Lister lister(std::move(window), selection);
  std::vector<uint8_t> block(dice.below(2000));
  std::vector<rogue::Entry> table(1 + dice.below(20));
  Listed listed;
  try {
    for (ListStatus status = ListStatus::Progress; status != ListStatus::End;) {
      const uint64_t start = lister.offset();
      rogue::Listing listing{table};
      status = lister.list(block, listing, status == ListStatus::Starved || dice.oneIn(2), {});
      for (const rogue::Entry& entry : listing.table.first(listing.length)) {
        const bool isPart = selection.isBatched && entry.count > 0;
        const uint32_t at = isPart ? entry.partStart : entry.start, size = isPart ? entry.partSize : entry.header.size;
        REQUIRE(uint64_t{at} + size <= block.size() && start + at + size <= input.size());
        REQUIRE(std::ranges::equal(Bytes(block).subspan(at, size), input.subspan(start + at, size)));
        listed.parts.emplace_back(start + at, size);
      }
      listed.isSound &= lister.takeDamage().empty();
      if (status != ListStatus::WantsRoom) continue;
      block.resize(std::max(block.size(), listing.wantedBlockBytes));
      table.resize(std::max(table.size(), listing.wantedEntries));
    }
  } catch (const DataError&) {
    listed.isSound = false;
  }
  return listed;
}

}  // namespace daqio::fuzz
