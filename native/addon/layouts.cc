#include "addon/layouts.h"

#include <cstddef>

#include "addon/block_reader.h"
#include "addon/record_table.h"
#include "addon/rogue_filler.h"
#include "rogue/stream/parcel.h"
#include "scan/frames/rows.h"

namespace daqio::addon {

void initLayouts(Napi::Env env, Napi::Object exports) {
  Napi::Object layouts = Napi::Object::New(env);
  const auto valueOf = [](auto value) { return static_cast<double>(value); };
  const auto add = [&](const char* name, std::initializer_list<std::pair<const char*, double>> members) {
    Napi::Object layout = Napi::Object::New(env);
    for (const auto& [member, value] : members) layout.Set(member, value);
    layouts.Set(name, layout);
  };
  add("Tag", {{"Config", valueOf(fcio::kConfig)},
              {"Event", valueOf(fcio::kEvent)},
              {"Status", valueOf(fcio::kStatus)},
              {"RecEvent", valueOf(fcio::kRecEvent)},
              {"SparseEvent", valueOf(fcio::kSparseEvent)},
              {"EventHeader", valueOf(fcio::kEventHeader)},
              {"FSPConfig", valueOf(fcio::kFspConfig)},
              {"FSPEvent", valueOf(fcio::kFspEvent)},
              {"FSPStatus", valueOf(fcio::kFspStatus)},
              {"ProtocolHeader", valueOf(fcio::kProtocolHeader)},
              {"LateFrames", valueOf(fcio::kLateFrames)},
              {"OrcaHeader", valueOf(fcio::kOrcaHeader)},
              {"OrcaPacketStart", valueOf(fcio::kOrcaPacketStart)},
              {"Foreign", valueOf(fcio::kForeign)},
              {"Lost", valueOf(fcio::kLost)}});
  add("Header", {{"BlockOffset", offsetof(RecordTable::Header, blockOffset) / 4},
                 {"SkippedBefore", offsetof(RecordTable::Header, skippedBefore) / 4},
                 {"Words", sizeof(RecordTable::Header) / 4}});
  add("Entry", {{"Tag", offsetof(RecordTable::Entry, tag) / 4},
                {"Words", offsetof(RecordTable::Entry, words) / 4},
                {"Start", offsetof(RecordTable::Entry, start) / 4},
                {"Size", offsetof(RecordTable::Entry, size) / 4},
                {"Stream", offsetof(RecordTable::Entry, stream) / 4},
                {"Skipped", offsetof(RecordTable::Entry, skipped) / 4},
                {"Type", offsetof(RecordTable::Entry, type) / 4},
                {"Pulser", offsetof(RecordTable::Entry, pulser) / 4},
                {"Eventnumber", offsetof(RecordTable::Entry, eventnumber) / 4},
                {"TraceCount", offsetof(RecordTable::Entry, traceCount) / 4},
                {"Timeoffset", offsetof(RecordTable::Entry, timeoffset) / 4},
                {"Timestamp", offsetof(RecordTable::Entry, timestamp) / 4},
                {"Deadregion", offsetof(RecordTable::Entry, deadregion) / 4},
                {"ListOffset", offsetof(RecordTable::Entry, listOffset) / 4},
                {"RowsOffset", offsetof(RecordTable::Entry, rowsOffset) / 4},
                {"RowStride", offsetof(RecordTable::Entry, rowStride) / 4},
                {"DeadTimeCount", offsetof(RecordTable::Entry, deadTimeCount) / 4},
                {"FpgaTime", offsetof(RecordTable::Entry, fpgaTime) / 4},
                {"UnixTime", offsetof(RecordTable::Entry, unixTime) / 4},
                {"Details", sizeof(RecordTable::Entry) / 4}});
  add("DeadTime", {{"Interval", offsetof(fcio::DeadTimes, interval) / 8},
                   {"Dead", offsetof(fcio::DeadTimes, dead) / 8},
                   {"Run", offsetof(fcio::DeadTimes, run) / 8},
                   {"Values", sizeof(fcio::DeadTimes) / 8}});
  add("FillStatus", {{"Records", valueOf(FillStatus::Records)},
                     {"End", valueOf(FillStatus::End)},
                     {"Timeout", valueOf(FillStatus::Timeout)},
                     {"Starved", valueOf(FillStatus::Starved)},
                     {"WantsBlock", valueOf(FillStatus::WantsBlock)},
                     {"Arrived", valueOf(FillStatus::Arrived)}});
  add("BlockReport", {{"Slot", offsetof(BlockReport, slot) / 8},
                      {"Start", offsetof(BlockReport, start) / 8},
                      {"Size", offsetof(BlockReport, size) / 8},
                      {"TableBytes", offsetof(BlockReport, tableBytes) / 8},
                      {"HeldSlots", offsetof(BlockReport, heldSlots) / 8},
                      {"WantedBlocks", offsetof(BlockReport, wantedBlocks) / 8},
                      {"WantedBytes", offsetof(BlockReport, wantedBytes) / 8},
                      {"Length", sizeof(BlockReport) / 8}});
  add("Role", {{"Unwanted", valueOf(rogue::Role::Unwanted)},
               {"Data", valueOf(rogue::Role::Data)},
               {"Config", valueOf(rogue::Role::Config)}});
  add("Summary", {{"OffsetBefore", offsetof(RogueFiller::Summary, offsetBefore) / 8},
                  {"CountBefore", offsetof(RogueFiller::Summary, countBefore) / 8},
                  {"Offset", offsetof(RogueFiller::Summary, offset) / 8},
                  {"Count", offsetof(RogueFiller::Summary, count) / 8},
                  {"IsResumable", offsetof(RogueFiller::Summary, isResumable) / 8},
                  {"HeaderBytes", offsetof(RogueFiller::Summary, headerBytes) / 8},
                  {"Length", sizeof(RogueFiller::Summary) / 8}});
  add("RogueEntry", {{"Size", offsetof(rogue::Entry, header.size) / 4},
                     {"Marks", offsetof(rogue::Entry, header.flags) / 4},
                     {"Start", offsetof(rogue::Entry, start) / 4},
                     {"Count", offsetof(rogue::Entry, count) / 4},
                     {"PartStart", offsetof(rogue::Entry, partStart) / 4},
                     {"PartSize", offsetof(rogue::Entry, partSize) / 4},
                     {"PartMarks", offsetof(rogue::Entry, tdest) / 4},
                     {"Words", sizeof(rogue::Entry) / 4}});
  add("Segment", {{"Config", offsetof(ScanSegment, config) / 8},
                  {"FirstRow", offsetof(ScanSegment, firstRow) / 8},
                  {"EndRow", offsetof(ScanSegment, endRow) / 8},
                  {"FirstWaveformByte", offsetof(ScanSegment, firstWaveformByte) / 8},
                  {"Values", sizeof(ScanSegment) / 8}});
  add("Note", {{"Kind", offsetof(FrameNote, kind) / 8},
               {"RowsBefore", offsetof(FrameNote, rowsBefore) / 8},
               {"Offset", offsetof(FrameNote, offset) / 8},
               {"Channel", offsetof(FrameNote, channel) / 8},
               {"Size", offsetof(FrameNote, size) / 8},
               {"Values", sizeof(FrameNote) / 8}});
  add("NoteKind", {{"MayBeConfig", valueOf(scan::frames::Note::Kind::MayBeConfig)},
                   {"Misfit", valueOf(scan::frames::Note::Kind::Misfit)},
                   {"BadBatch", valueOf(scan::frames::Note::Kind::BadBatch)},
                   {"LostBatch", valueOf(scan::frames::Note::Kind::LostBatch)}});
  add("ParcelKind", {{"Frame", valueOf(stream::Parcel::Kind::Frame)},
                     {"Original", valueOf(stream::Parcel::Kind::Original)},
                     {"Log", valueOf(stream::Parcel::Kind::Log)},
                     {"Warning", valueOf(stream::Parcel::Kind::Warning)},
                     {"Crowded", valueOf(stream::Parcel::Kind::Crowded)},
                     {"Failure", valueOf(stream::Parcel::Kind::Failure)},
                     {"Damage", valueOf(stream::Parcel::Kind::Damage)},
                     {"Taken", valueOf(stream::Parcel::Kind::Taken)},
                     {"Mark", valueOf(stream::Parcel::Kind::Mark)},
                     {"Context", valueOf(stream::Parcel::Kind::Context)},
                     {"End", valueOf(stream::Parcel::Kind::End)}});
  add("ParcelEntry", {{"Kind", offsetof(stream::Parcel::Entry, kind) / 4},
                      {"Target", offsetof(stream::Parcel::Entry, target) / 4},
                      {"Meta", offsetof(stream::Parcel::Entry, meta) / 4},
                      {"Size", offsetof(stream::Parcel::Entry, size) / 4},
                      {"Words", sizeof(stream::Parcel::Entry) / 4}});
  exports.Set("layouts", layouts);
}

}  // namespace daqio::addon
