#include "fcio/event_index.h"

namespace daqio::fcio {
namespace {

// Far enough apart that the index takes about a thousandth of the file's size at most.
uint64_t spacingAfter(const EventIndex::Place& place) {
  return std::max<uint64_t>(4 << 20, 1000 * (place.tracker.deadTime.memoryBytes() + 1024 * place.standing.size()));
}

bool staysInForce(int32_t tag) {
  return tag == kProtocolHeader || tag == kOrcaHeader || (isKnown(tag) && !isEvent(tag) && tag != kRecEvent);
}

}  // namespace

EventIndex::Place EventIndex::find(const io::RandomAccess& file, uint64_t n, io::Wait wait, bool& isFound) {
  Place place = *std::prev(std::partition_point(places_.begin(), places_.end(),
                                                [&](const Place& kept) { return kept.tracker.events <= n; }));
  Walker walker(file, place.decoder, Walker::kLargeForHeaders);
  uint64_t keepFrom = places_.back().decoder.offset() + spacingAfter(places_.back());
  Record record;
  for (;;) {
    const bool isDue = walker.decoder().offset() >= keepFrom;
    if (isDue || place.tracker.events == n) place.decoder = walker.decoder();
    if (isDue) {
      places_.push_back(place);
      keepFrom = place.decoder.offset() + spacingAfter(place);
    }
    if (isFound = walker.next(record, {0, wait.cancel}) == Outcome::Record; !isFound) return place;
    const Decoder& decoder = walker.decoder();
    if (place.tracker.events == n && isEvent(record.tag) && decoder.parser().isSelected(record.tag)) return place;
    place.tracker.add(decoder, record);
    const uint32_t stream = decoder.parser().packetStream();
    if (staysInForce(record.tag))
      place.standing[{stream, record.tag}] = {decoder.offset() - record.size, stream, record};
  }
}

}  // namespace daqio::fcio
