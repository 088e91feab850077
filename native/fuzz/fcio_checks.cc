#include "fuzz/fcio_checks.h"

#include <cinttypes>
#include <cstdio>

#include "fcio/event_index.h"
#include "scan/scanner.h"

namespace daqio::fuzz {
namespace {

using namespace fcio;

Reading::Seen seenOf(const Record& record, const Decoder& decoder) {
  return {decoder.offset() - record.size, record.tag, record.knownSize, isEvent(record.tag) ? record.unixTime : 0};
}

// Says where they part, which is the first thing to know of a finding.
bool areSame(const std::vector<Reading::Seen>& found, const std::vector<Reading::Seen>& expected) {
  const auto [a, b] = std::ranges::mismatch(found, expected);
  const auto print = [](const char* label, const Reading::Seen& seen) {
    std::fprintf(stderr, "%s: tag %d, %u bytes at %" PRIu64 "\n", label, seen.tag, seen.knownSize, seen.offset);
  };
  if (a != found.end()) print("found", *a);
  if (b != expected.end()) print("expected", *b);
  return found == expected;
}

// The bindings trust these offsets.
void checkBounds(const Record& record) {
  const auto isInside = [&](Frame frame) { return uint64_t{frame.offset} + frame.size <= record.knownSize; };
  REQUIRE(record.knownSize <= record.size && record.skippedBytes <= record.size);
  if (isEvent(record.tag) || record.tag == kRecEvent) {
    REQUIRE(isInside(record.timeoffset) && isInside(record.timestamp) && isInside(record.deadregion));
  }
  if (isKnown(record.tag) && !isEvent(record.tag) && record.tag != kConfig) {
    REQUIRE(std::all_of(record.frames.begin(), record.frames.end(), isInside));
  }
}

void addRows(const Record& record, Bytes bytes, const Config& config, const DeadTime& deadTime, Reading& reading) {
  const uint32_t samples = record.tag == kEventHeader ? 0 : static_cast<uint32_t>(config.eventsamples);
  for (uint32_t i = 0; i < record.traceCount; i++) {
    const auto trace =
        static_cast<uint16_t>(record.tag == kEvent ? i : load<uint16_t>(record.listIn(bytes.data()) + 2 * i));
    const uint64_t start = record.rowsOffset + uint64_t{i} * record.rowStride + 4;
    REQUIRE(trace < config.traces() && start + 2 * samples <= record.knownSize);
    Reading::Row row{record.eventnumber, trace, deadTime.of(trace).dead, deadTime.of(trace).run, 0, 0, samples};
    for (uint32_t sample = 0; sample < samples; sample++) {
      const auto value = load<uint16_t>(&bytes[start + 2 * sample]);
      row.max = std::max(row.max, value);
      row.sum += value;
    }
    reading.rows.push_back(row);
  }
}

void addRows(const scan::Chunk& chunk, bool hasSamples, std::vector<Reading::Row>& rows) {
  const auto* eventnumber = chunk.column<int32_t>(scan::Field::named("eventnumber"));
  const auto* trace = chunk.column<uint16_t>(scan::Field::TraceIdx);
  const auto* dead = chunk.column<int64_t>(scan::Field::named("dead_time_nsec"));
  const auto* run = chunk.column<int64_t>(scan::Field::named("run_time_nsec"));
  const auto* max = chunk.column<uint16_t>(scan::Field::named("wf_max"));
  const auto* sum = chunk.column<uint32_t>(scan::Field::named("wf_sum"));
  for (const scan::Chunk::Segment& segment : chunk.segments) {
    for (size_t i = segment.firstRow; i < segment.endRow; i++) {
      rows.push_back({eventnumber[i], trace[i], dead[i], run[i]});
      if (!hasSamples) continue;
      rows.back().max = max[i];
      rows.back().sum = sum[i];
      rows.back().samples = static_cast<uint32_t>(segment.config->eventsamples);
    }
  }
}

scan::Plan choosePlan(bool hasSamples, Dice& dice) {
  scan::Plan plan;
  for (const char* name : {"eventnumber", "trace_idx", "dead_time_nsec", "run_time_nsec"}) plan.addField(name);
  for (const scan::FieldInfo& field : scan::allFields()) {
    const bool isChecked = field.name == "wf_max" || field.name == "wf_sum";
    if ((hasSamples || field.origin != scan::Origin::Samples) && (isChecked || dice.oneIn(4)))
      plan.addField(field.name);
  }
  // The second set of pulse parameters fits any waveform, and gives NaN.
  plan.pulse.resize(2);
  scan::PulseParameters& pulse = plan.pulse[0];
  pulse.forAdcBits = 16;
  pulse.forSamples = 2 + dice.below(16);
  pulse.decay = 1e-4;
  pulse.subtractsMean = dice.oneIn(2);
  pulse.baselineSamples = 2;
  pulse.rise = pulse.chargeEnd = 1;
  pulse.flat = pulse.pickoff = pulse.tailStart = pulse.chargeStart = 0;
  plan.selectsChannels = dice.oneIn(4);
  for (size_t trace = 0; trace < 64; trace++) plan.channels[trace] = dice.oneIn(2);
  plan.threads = dice.oneIn(4) ? 2 : 1;
  plan.chunkBytes = 100 + dice.below(2000);
  return plan;
}

}  // namespace

Reading readAll(std::unique_ptr<io::Window> window, DecoderOptions options) {
  Reader reader(std::move(window), options);
  Reading reading;
  Tracker tracker;
  Record record;
  try {
    uint64_t offset = 0;
    for (Outcome outcome; (outcome = reader.next(record, {})) != Outcome::End;) {
      if (outcome == Outcome::Timeout) continue;
      const Decoder& decoder = reader.decoder();
      // Every byte is part of a record, or is said to be lost.
      REQUIRE((offset += record.size) == decoder.offset() && reader.bytes().size() == record.size);
      checkBounds(record);
      reading.hasLost |= record.tag == kLost;
      reading.hasOddities |= record.hasEmptyField || record.size > record.knownSize || record.tag == kLateFrames ||
                             (record.tag > 0 && !isKnown(record.tag));
      if (record.size > 1)
        reading.hasInnerMarks |=
            decoder.parser().findMark(reader.bytes().subspan(1), record.size - 1) < record.size - 1;
      const DeadTime* deadTime = tracker.add(decoder, record);
      if (isKnown(record.tag)) reading.records.push_back(seenOf(record, decoder));
      if (!isEvent(record.tag)) continue;
      reading.eventOffsets.push_back(reading.records.back().offset);
      addRows(record, reader.bytes(), *decoder.parser().config(), *deadTime, reading);
    }
    reading.isCut = reader.truncation().has_value();
  } catch (const DataError&) {
    reading.hasFailed = true;
  }
  return reading;
}

void checkPieces(Bytes input, DecoderOptions options, const Reading& expected, Dice& dice) {
  const Reading steady = readAll(asStream(input, dice, false), options);
  REQUIRE(areSame(steady.records, expected.records) && steady.isSound() == expected.isSound());
  // At a pause, a live reader gives a record without waiting for what would have told against it.
  const Reading halting = readAll(asStream(input, dice, true), options);
  if (expected.isSound() && !expected.hasOddities && !(options.recovers && expected.hasInnerMarks)) {
    REQUIRE(areSame(halting.records, expected.records) && halting.isSound());
  } else if (!options.recovers) {
    const auto [a, b] = std::ranges::mismatch(halting.records, expected.records);
    REQUIRE(a == halting.records.end() || b == expected.records.end());
  }
}

void checkScan(Bytes input, DecoderOptions options, const Reading& expected, Dice& dice) {
  const bool hasSamples = dice.oneIn(2);
  const scan::Plan plan = choosePlan(hasSamples, dice);
  std::vector<Reading::Row> wanted, rows;
  for (const Reading::Row& row : expected.rows) {
    if ((plan.selectsChannels && !plan.channels[row.trace]) || (hasSamples && row.samples == 0)) continue;
    wanted.push_back(hasSamples ? row : Reading::Row{row.eventnumber, row.trace, row.deadTime, row.runTime});
  }
  bool isSound = true;
  try {
    scan::Scanner scanner(asFile(input, dice), options, plan, io::kNaturalTimeout);
    while (const scan::Chunk* chunk = scanner.next(nullptr)) {
      addRows(*chunk, hasSamples, rows);
      isSound &= chunk->damage.empty();
    }
  } catch (const DataError&) {
    isSound = false;
  }
  REQUIRE(rows == wanted);
  REQUIRE(isSound == expected.isSound());
}

void checkWalk(Bytes input, DecoderOptions options, const Reading& expected, Dice& dice) {
  const auto source = io::memorySource(input, "input");
  const Decoder start("input", options);
  std::vector<Reading::Seen> records;
  try {
    Walker walker(*source->randomAccess(), start, dice.below(400));
    for (Record record; walker.next(record, {}) == Outcome::Record;) {
      const bool isWanted = isKnown(record.tag) && walker.decoder().parser().isSelected(record.tag);
      if (isWanted) records.push_back(seenOf(record, walker.decoder()));
    }
    REQUIRE(!expected.hasFailed && walker.truncation().has_value() == expected.isCut);
  } catch (const DataError&) {
    REQUIRE(!expected.isSound());
  }
  REQUIRE(areSame(records, expected.records));
  if (expected.eventOffsets.empty()) return;
  const size_t event = dice.below(expected.eventOffsets.size());
  bool isFound = false;
  const EventIndex::Place place = EventIndex({start}).find(*source->randomAccess(), event, {}, isFound);
  REQUIRE(isFound && place.decoder.offset() == expected.eventOffsets[event]);
}

}  // namespace daqio::fuzz
