#include "scan/frames/rows.h"

#include "rogue/lister.h"

namespace daqio::scan::frames {

bool RowRules::needsPayload(rogue::Header header) const {
  return rowChannels[header.channel] || (notedChannels[header.channel] && header.size <= rogue::kMaxConfigBytes);
}

void RowList::clear() {
  rows.clear();
  notes.clear();
  payloadBytes = 0;
}

inline void RowList::addRow(const Row& row, const RowRules& rules) {
  if (rules.fits(row.header.size)) {
    rows.push_back(row);
    payloadBytes += row.header.size;
  } else {
    notes.push_back({Note::Kind::Misfit, rows.size(), row});
  }
}

void RowList::add(const rogue::Record& record, const RowRules& rules) {
  const Row row{record.payload.data(), record.offset, record.header};
  if (rules.notedChannels[row.header.channel] && row.header.size > 0) {
    notes.push_back({Note::Kind::MayBeConfig, rows.size(), row});
    if (row.header.size > rogue::kMaxConfigBytes) notes.back().record.payload = nullptr;
  }
  if (!rules.rowChannels[row.header.channel]) return;
  rules.isBatched ? addBatch(row, rules) : addRow(row, rules);
}

uint64_t RowList::addAll(Bytes bytes, uint64_t origin, uint64_t offset, uint64_t end, rogue::Framing framing,
                         const RowRules& rules) {
  const size_t headerBytes = framing.headerBytes();
  while (offset < end && offset - origin + headerBytes <= bytes.size()) {
    const Bytes left = bytes.subspan(offset - origin);
    const rogue::Header header = framing.decode(left.data());
    if (!header.isValid() || headerBytes + header.size > left.size()) break;
    add({header, left.subspan(headerBytes, header.size), offset}, rules);
    offset += headerBytes + header.size;
  }
  return offset;
}

void RowList::addBatch(const Row& record, const RowRules& rules) {
  const Bytes payload(record.payload, record.header.size);
  if (payload.empty()) return;
  if (!(rules.batchLayout ? parseBatch(payload, *rules.batchLayout, batch_) : recogniseBatch(payload, batch_))) {
    // The hardware sets the error flag of a frame that it aborted. Such a frame is no sign that the rest of the file is
    // damaged.
    const bool goesOn = rules.recovers || record.header.error != 0;
    notes.push_back({goesOn ? Note::Kind::LostBatch : Note::Kind::BadBatch, rows.size(), record});
    return;
  }
  for (const auto& [part, start] : batch_.parts) {
    Row row{record.payload + start, record.offset, record.header, part.tdest, part.fUser, part.lUser, batch_.width};
    row.header.size = part.size;
    addRow(row, rules);
  }
}

}  // namespace daqio::scan::frames
