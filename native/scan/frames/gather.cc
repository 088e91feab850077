#include "scan/frames/gather.h"

#include <stdexcept>

namespace daqio::scan::frames {
namespace {

void requireSize(MutableBytes target, size_t bytes) {
  if (target.size() != bytes) throw std::out_of_range("the column has the wrong size for these rows");
}

template <class ValueOf>
void gatherValues(const Chunk& chunk, MutableBytes target, ValueOf valueOf) {
  constexpr size_t kBytes = sizeof valueOf(Row{});
  requireSize(target, rowCountOf(chunk) * kBytes);
  uint8_t* to = target.data();
  for (const RowList* list : chunk.lists) {
    for (const Row& row : list->rows) store(std::exchange(to, to + kBytes), valueOf(row));
  }
}

uint16_t reversed(uint16_t value) { return __builtin_bswap16(value); }
uint32_t reversed(uint32_t value) { return __builtin_bswap32(value); }
uint64_t reversed(uint64_t value) { return __builtin_bswap64(value); }

template <class Number>
void reverseEach(MutableBytes bytes) {
  uint8_t* const data = bytes.data();
  for (size_t at = 0; at + sizeof(Number) <= bytes.size(); at += sizeof(Number)) {
    store(data + at, reversed(load<Number>(data + at)));
  }
}

void copyField(const Chunk& chunk, FieldPlace place, uint32_t fixedBytes, MutableBytes target) {
  const auto startOf = [=](const Row& row) {
    return row.payload + place.bytesBefore + (place.isAfterRest ? row.header.size - fixedBytes : 0);
  };
  switch (place.bytes) {
    case 1:
      return gatherValues(chunk, target, [=](const Row& row) { return *startOf(row); });
    case 2:
      return gatherValues(chunk, target, [=](const Row& row) { return load<uint16_t>(startOf(row)); });
    case 4:
      return gatherValues(chunk, target, [=](const Row& row) { return load<uint32_t>(startOf(row)); });
    case 8:
      return gatherValues(chunk, target, [=](const Row& row) { return load<uint64_t>(startOf(row)); });
  }
  const size_t rows = rowCountOf(chunk);
  requireSize(target, place.bytes > 0 ? rows * place.bytes : payloadBytesOf(chunk) - rows * fixedBytes);
  uint8_t* to = target.data();
  for (const RowList* list : chunk.lists) {
    for (const Row& row : list->rows) {
      const size_t bytes = place.bytes > 0 ? place.bytes : row.header.size - fixedBytes;
      copyBytes(std::exchange(to, to + bytes), {startOf(row), bytes});
    }
  }
}

}  // namespace

size_t rowCountOf(const Chunk& chunk) {
  size_t count = 0;
  for (const RowList* list : chunk.lists) count += list->rows.size();
  return count;
}

size_t payloadBytesOf(const Chunk& chunk) {
  size_t bytes = 0;
  for (const RowList* list : chunk.lists) bytes += list->payloadBytes;
  return bytes;
}

void gatherField(const Chunk& chunk, FieldPlace place, uint32_t fixedBytes, MutableBytes target) {
  if (uint64_t{place.bytesBefore} + place.bytes > fixedBytes || (place.isAfterRest && place.bytes == 0)) {
    throw std::out_of_range("the field lies outside the layout");
  }
  copyField(chunk, place, fixedBytes, target);
  if (place.swappedBytes == 2) reverseEach<uint16_t>(target);
  if (place.swappedBytes == 4) reverseEach<uint32_t>(target);
  if (place.swappedBytes == 8) reverseEach<uint64_t>(target);
}

void gatherHeader(const Chunk& chunk, std::string_view name, MutableBytes target) {
  const auto gather = [&](auto valueOf) { gatherValues(chunk, target, valueOf); };
  if (name == "offset") return gather([](const Row& row) { return static_cast<double>(row.offset); });
  if (name == "channel") return gather([](const Row& row) { return row.header.channel; });
  if (name == "flags") return gather([](const Row& row) { return row.header.flags; });
  if (name == "error") return gather([](const Row& row) { return row.header.error; });
  if (name == "size") return gather([](const Row& row) { return row.header.size; });
  if (name == "tdest") return gather([](const Row& row) { return row.tdest; });
  if (name == "fUser") return gather([](const Row& row) { return row.fUser; });
  if (name == "lUser") return gather([](const Row& row) { return row.lUser; });
  if (name == "width") return gather([](const Row& row) { return row.width; });
  throw std::invalid_argument("a Rogue header has no such field");
}

}  // namespace daqio::scan::frames
