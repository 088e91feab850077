// One record's payload as a batch, in each layout.
#include "fuzz/rogue_checks.h"

namespace daqio::fuzz {
namespace {

using namespace rogue;

void checkParts(Bytes payload, const Batch& batch) {
  uint64_t end = 0;
  for (const SubRecord& part : batch.parts) {
    REQUIRE(part.start >= end);
    end = uint64_t{part.start} + part.descriptor.size;
  }
  REQUIRE(end <= payload.size());
}

// The same parts, packed by our own encoders, must come back.
void checkRoundTrip(Bytes payload, const Batch& batch, Layout layout, uint8_t widthCode) {
  const bool isV1 = layout == Layout::V1;
  std::vector<uint8_t> packed(payload.size() + 128 * (batch.parts.size() + 1));
  size_t size = isV1 ? encodeV1Header(packed.data(), widthCode, 0) : encodeV2Header(packed.data(), 0);
  for (const auto& [descriptor, start] : batch.parts) {
    copyBytes(&packed[size], payload.subspan(start, descriptor.size));
    size += isV1 ? padded(descriptor.size, widthOf(widthCode)) : descriptor.size;
    size +=
        isV1 ? encodeV1Descriptor(&packed[size], widthCode, descriptor) : encodeV2Descriptor(&packed[size], descriptor);
  }
  Batch again;
  REQUIRE(parseBatch(Bytes(packed).first(size), layout, again));
  REQUIRE(std::ranges::equal(batch.parts, again.parts, [&](const SubRecord& a, const SubRecord& b) {
    const Descriptor &x = a.descriptor, &y = b.descriptor;
    return x.tdest == y.tdest && x.fUser == y.fUser && x.lUser == y.lUser &&
           std::ranges::equal(payload.subspan(a.start, x.size), Bytes(packed).subspan(b.start, y.size));
  }));
}

void checkListing(Bytes payload, const Batch& batch, bool isBatch, Dice& dice) {
  // The unwanted record in front keeps the payload from making the file look like another format.
  constexpr size_t kStart = 4 * kHeaderBytes + 64;
  std::vector<uint8_t> file(kStart + payload.size());
  encodeHeader(file.data(), {kStart - 2 * kHeaderBytes, 0, 0, 1});
  encodeHeader(&file[kStart - kHeaderBytes], {static_cast<uint32_t>(payload.size()), 0, 0, 0});
  copyBytes(file.data() + kStart, payload);
  ListerSettings selection{.isBatched = true};
  selection.roles[0] = Role::Data;
  const Listed listed = listRogue(file, asFile(file, dice), selection, dice);
  REQUIRE(listed.isSound == (isBatch || payload.empty()));
  REQUIRE(std::ranges::equal(listed.parts, batch.parts, [&](const auto& part, const SubRecord& expected) {
    return part.first == kStart + expected.start && part.second == expected.descriptor.size;
  }));
}

}  // namespace

void fuzz(Bytes payload, Dice& dice) {
  bool fitsAny = false;
  for (const Layout layout : {Layout::V1, Layout::V2, Layout::Inverted}) {
    Batch batch;
    if (!parseBatch(payload, layout, batch)) continue;
    fitsAny = true;
    checkParts(payload, batch);
    checkRoundTrip(payload, batch, dice.oneIn(3) ? Layout::V2 : Layout::V1,
                   static_cast<uint8_t>(dice.below(kMaxWidthCode + 1)));
  }
  Batch batch;
  for (const Layout before : {Layout::Inverted, Layout::V1}) {
    batch.layout = before;
    REQUIRE(recogniseBatch(payload, batch) == fitsAny);
    checkParts(payload, batch);
  }
  checkListing(payload, batch, fitsAny, dice);
}

}  // namespace daqio::fuzz
