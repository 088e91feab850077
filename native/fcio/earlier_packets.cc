#include "fcio/earlier_packets.h"

#include <array>

#include "fcio/event_grammar.h"
#include "fcio/grammar.h"

namespace daqio::fcio {
namespace {

constexpr uint32_t kWaveformHeadBytes = 12, kConfigHeadBytes = 13 * 4;
// The bytes that findEarlierPacket() looks at in each place.
constexpr uint32_t kEarlierMarkBytes = 28;

// The first three words of a waveform packet.
struct WaveformHead {
  WaveformHead(const uint8_t* bytes, const OrcaLayout& layout) : size(orcaPacketBytes({bytes, 4}).value_or(0)) {
    const auto shape = load<uint32_t>(bytes + 4), place = load<uint32_t>(bytes + 8);
    timesOffset = 4 * (shape >> 28);
    samplesOffset = timesOffset + 4 * (shape >> 22 & 0x3F);
    // ORCA stored whole words only, so an odd number of samples has lost its last one.
    samples = shape >> 6 & 0xFFFE;
    type = static_cast<int32_t>(shape & 0x3F);
    crate = place >> 27;
    slot = place >> 22 & 0x1F;
    const uint32_t channelBits = layout.kindOf(load<uint32_t>(bytes)) == PacketKind::Waveform ? 9 : 10;
    input = (place & 0x3FFF) >> channelBits;
    channel = place & ((1 << channelBits) - 1);
    card = layout.cardAt(crate, slot);
  }

  // Before December 2021 the time offset had five entries, and not seven.
  uint32_t timeoffsetBytes() const { return timesBytes() < 64 ? 20 : 28; }
  // The three time arrays. Baseline and energy follow them.
  uint32_t timesBytes() const { return samplesOffset - timesOffset - 4; }
  uint32_t tracemapEntry() const { return card->address << 16 | input; }

  bool hasValidShape() const {
    const bool hasAllTimes = samplesOffset == timesOffset + 60 || samplesOffset >= timesOffset + 68;
    return timesOffset >= kWaveformHeadBytes && hasAllTimes && size == samplesOffset + 2 * samples;
  }
  bool hasKnownInput() const { return card && input < card->inputCount(); }

  uint64_t size;
  uint32_t timesOffset, samplesOffset, samples;
  int32_t type;
  uint32_t crate, slot, input, channel;
  const OrcaCard* card;
};

void requireValid(const WaveformHead& head) {
  if (!head.hasValidShape()) {
    throw Problem{Fault::Corrupt, "the lengths in a FlashCam waveform packet contradict each other"};
  }
  if (!head.hasKnownInput()) {
    throw Problem{Fault::Corrupt, "a FlashCam waveform packet comes from crate " + std::to_string(head.crate) +
                                      ", slot " + std::to_string(head.slot) + ", input " + std::to_string(head.input) +
                                      ", which no listener in the ORCA header reads"};
  }
}

// The index of the packet's trace in the tracemap. The card's address in the header counts for more than the index
// in the packet, since the address is what names the detector.
std::optional<uint16_t> traceOf(const WaveformHead& head, const Config& config) {
  const std::vector<uint32_t>& map = config.tracemap;
  if (head.channel < map.size() && map[head.channel] == head.tracemapEntry()) return head.channel;
  const auto found = std::find(map.begin(), map.end(), head.tracemapEntry());
  return found == map.end() ? std::nullopt : std::optional(static_cast<uint16_t>(found - map.begin()));
}

// For a listener that sent no config packet: its enabled inputs, in the order of the header.
Config configFromHeader(const OrcaLayout& layout, const OrcaCard& sender) {
  Config config{.blprecision = 1, .sumlength = 1, .adcbits = sender.isTwelveBit ? 12 : 16};
  config.streamid = static_cast<int32_t>(sender.fcid);
  for (const OrcaCard& card : layout.cards()) {
    if (card.fcid != sender.fcid) continue;
    config.adccards++;
    for (uint32_t input = 0; input < card.inputCount(); input++) {
      if (card.enabledInputs[input]) config.tracemap.push_back(card.address << 16 | input);
    }
  }
  config.adcs = static_cast<int32_t>(config.tracemap.size());
  return config;
}

bool giveConfig(Config config, uint64_t size, Record& record) {
  requireConfigWithinLimits(config);
  record.tag = kConfig;
  record.traceList.clear();
  record.size = record.knownSize = static_cast<uint32_t>(size);
  record.packetStream = static_cast<uint32_t>(config.streamid);
  record.config = std::make_shared<const Config>(std::move(config));
  return true;
}

bool giveFittingConfig(const WaveformHead& head, const Config* current, const OrcaLayout& layout, Record& record) {
  Config config = current ? *current : configFromHeader(layout, *head.card);
  config.eventsamples = static_cast<int32_t>(head.samples);
  if (!traceOf(head, config)) {
    config.tracemap.insert(config.tracemap.begin() + config.adcs++, head.tracemapEntry());
  }
  return giveConfig(std::move(config), 0, record);
}

// Whether the words of a config packet, as far as `adcbits`, could be real.
bool isConfigStart(const uint8_t* bytes) {
  const auto word = [&](size_t index) { return load<uint32_t>(bytes + 4 * index); };
  return word(3) <= kMaxChannels && word(4) <= kMaxChannels && word(5) <= kMaxSamples && word(6) > 0 && word(6) <= 16 &&
         orcaPacketBytes({bytes, 4}).value_or(0) >= kConfigHeadBytes + 4 * word(3);
}

// Whether the packet from `start` to `end` has lost bytes. Then no packet follows it, and one starts inside it.
template <class Input>
bool hasSwallowedPacket(Input& input, const OrcaLayout& layout, uint32_t start, uint32_t end) {
  const auto lookBytes = static_cast<uint32_t>(std::min<uint64_t>(input.size() - end, kEarlierMarkBytes));
  if (findEarlierPacket(layout, {input.at(end, lookBytes), lookBytes}, 1) == 0) return false;
  const uint32_t size = end - start + lookBytes;
  const Bytes bytes(input.at(start, size), size);
  return findEarlierPacket(layout, bytes.subspan(1), end - start - 1) < end - start - 1;
}

[[noreturn]] void refuseSwallowedPacket() {
  throw Problem{Fault::Corrupt, "bytes are missing from a FlashCam packet: the next packet starts inside it"};
}

template <class Input>
bool parseConfigPacket(Input& input, Ending ending, const OrcaLayout& layout, Record& record, Need& need) {
  const uint64_t size = orcaPacketBytes({input.at(0, 4), 4}).value_or(0);
  if (size < kConfigHeadBytes) throw Problem{Fault::Corrupt, "a FlashCam config packet is too short for its values"};
  need = {kConfigHeadBytes};
  if (input.size() < need.bytes) return false;
  std::array<int32_t, kConfigHeadBytes / 4> words;
  copyBytes(words.data(), {input.at(0, kConfigHeadBytes), kConfigHeadBytes});
  Config config{words[3], words[4],  words[5] & ~1, words[8],  words[7],         words[6],
                words[9], words[10], words[11],     words[12], words[1] & 0xFFFF};
  requireConfigWithinLimits(config);
  const uint32_t mapBytes = 4 * static_cast<uint32_t>(config.adcs);
  if (size < kConfigHeadBytes + mapBytes) {
    throw Problem{Fault::Corrupt, "a FlashCam config packet is too short for its tracemap"};
  }
  need = {size + kEarlierMarkBytes, input.size() >= size};
  if (input.size() < (ending == Ending::More ? need.bytes : size)) return false;
  if (hasSwallowedPacket(input, layout, 0, static_cast<uint32_t>(size))) refuseSwallowedPacket();
  config.tracemap.resize(config.traces());
  copyBytes(config.tracemap.data(), {input.at(kConfigHeadBytes, mapBytes), mapBytes});
  return giveConfig(std::move(config), size, record);
}

// Everything before baseline and energy. The shape word leaves room for 15 and 63 words.
using PacketHeadBytes = std::array<uint8_t, 4 * (15 + 63)>;

void describeEvent(const WaveformHead& head, const uint8_t* bytes, const Config& config, Record& record) {
  record.tag = kSparseEvent;
  record.packetStream = head.card->fcid;
  record.type = head.type;
  record.pulser = 0;
  record.timeoffset = {head.timesOffset, head.timeoffsetBytes()};
  record.deadregion = {record.timeoffset.offset + record.timeoffset.size, 20};
  record.timestamp = {record.deadregion.offset + record.deadregion.size, 16};
  const auto entries = [&](Frame frame) { return TimeEntries{bytes + frame.offset, frame.size}; };
  setEventTime(record, unixOffsetOf(entries(record.timeoffset), config), entries(record.timestamp));
  setDeadWindow(record.timing, entries(record.deadregion), config);
  record.listOffset = 0;
  record.rowsOffset = head.samplesOffset - 4;
  record.rowStride = static_cast<uint32_t>(head.size);
}

// The trace in the packet that starts with `next`, if that packet belongs to the same event as `first`.
std::optional<uint16_t> furtherTrace(const WaveformHead& head, const uint8_t* first, const uint8_t* next,
                                     const OrcaLayout& layout, const Config& config) {
  const bool isAlike = isWaveform(layout.kindOf(load<uint32_t>(next))) && std::memcmp(first + 4, next + 4, 4) == 0 &&
                       std::memcmp(first + head.timesOffset, next + head.timesOffset, head.timesBytes()) == 0;
  if (!isAlike) return {};
  const WaveformHead other(next, layout);
  if (other.size != head.size || !other.hasKnownInput() || other.card->fcid != head.card->fcid) return {};
  return traceOf(other, config);
}

template <class Input>
bool parseWaveformPackets(Input& input, Ending ending, const OrcaLayout& layout, const StreamConfigs& configs,
                          Record& record, Need& need) {
  need = {kWaveformHeadBytes};
  if (input.size() < need.bytes) return false;
  const WaveformHead head(input.at(0, kWaveformHeadBytes), layout);
  requireValid(head);
  need = {head.size};
  if (input.size() < need.bytes) return false;
  const Config* config = configs.configOf(head.card->fcid);
  const bool isRightLength = config && static_cast<uint32_t>(config->eventsamples) == head.samples;
  const std::optional<uint16_t> firstTrace = isRightLength ? traceOf(head, *config) : std::nullopt;
  if (!firstTrace) return giveFittingConfig(head, config, layout, record);

  PacketHeadBytes first;
  copyBytes(first.data(), {input.at(0, head.samplesOffset), head.samplesOffset});
  describeEvent(head, first.data(), *config, record);
  const uint32_t stride = record.rowStride;
  std::vector<uint16_t>& list = record.traceList;
  list.assign(1, *firstTrace);
  std::bitset<kMaxChannels> isListed;
  uint32_t end = stride;
  input.expectStride(stride);
  // Only the next packet shows whether the event goes on, so the parser waits for that packet or for the end.
  for (;; end += stride) {
    isListed.set(list.back());
    need = {end + head.samplesOffset};
    if (input.size() < need.bytes && ending == Ending::More) return false;
    if (input.size() < need.bytes) break;
    const auto trace = furtherTrace(head, first.data(), input.at(end, head.samplesOffset), layout, *config);
    if (!trace || isListed[*trace]) break;
    need = {end + stride + head.samplesOffset};
    if (input.size() < end + stride && ending == Ending::More) return false;
    if (input.size() < end + stride) break;
    list.push_back(*trace);
  }
  if (hasSwallowedPacket(input, layout, end - stride, end)) {
    if (list.size() == 1) refuseSwallowedPacket();
    // The whole traces are given first, and the next call refuses the last.
    list.pop_back();
  }
  record.traceCount = static_cast<uint32_t>(list.size());
  record.size = record.knownSize = record.traceCount * stride;
  return true;
}

bool isEarlierMark(const OrcaLayout& layout, const uint8_t* bytes) {
  const PacketKind kind = layout.kindOf(load<uint32_t>(bytes));
  if (!isWaveform(kind)) return kind == PacketKind::ListenerConfig && isConfigStart(bytes);
  const WaveformHead head(bytes, layout);
  return head.timesOffset == kWaveformHeadBytes && head.hasValidShape() && head.hasKnownInput();
}

// Whether one of the next kEarlierStep places has a small first word and, after it, either the top bits of a
// waveform's shape or a config's small `adcbits`. Written so that compilers vectorise it.
constexpr size_t kEarlierStep = 64;
bool mayHoldEarlierMark(const uint8_t* bytes, uint8_t topByte) {
  uint8_t hits = 0;
  for (size_t i = 0; i < kEarlierStep; i++) {
    const bool isShape = (bytes[i + 7] & 0xF0) == 0x30;
    const bool isAdcBits = (bytes[i + 24] != 0) & ((bytes[i + 25] | bytes[i + 26] | bytes[i + 27]) == 0);
    hits |= static_cast<uint8_t>((bytes[i + 3] <= topByte) & (isShape | isAdcBits));
  }
  return hits;
}

}  // namespace

template <class Input>
bool parseEarlierPackets(Input& input, Ending ending, const OrcaLayout& layout, const StreamConfigs& configs,
                         Record& record, Need& need) {
  record.isEarlier = true;
  return isWaveform(layout.kindOf(load<uint32_t>(input.at(0, 4))))
             ? parseWaveformPackets(input, ending, layout, configs, record, need)
             : parseConfigPacket(input, ending, layout, record, need);
}

size_t findEarlierPacket(const OrcaLayout& layout, Bytes bytes, size_t count) {
  if (!layout.declaresEarlierPackets() || bytes.size() < kEarlierMarkBytes) return count;
  const size_t end = std::min(count, bytes.size() - kEarlierMarkBytes + 1);
  const auto topByte = static_cast<uint8_t>(layout.lastEarlierWord() >> 24);
  for (size_t start = 0; start < end; start += kEarlierStep) {
    if (start + kEarlierStep <= end && !mayHoldEarlierMark(&bytes[start], topByte)) continue;
    for (size_t at = start; at < std::min(start + kEarlierStep, end); at++) {
      if (isEarlierMark(layout, &bytes[at])) return at;
    }
  }
  return count;
}

template bool parseEarlierPackets(HeldInput&, Ending, const OrcaLayout&, const StreamConfigs&, Record&, Need&);
template bool parseEarlierPackets(FileInput&, Ending, const OrcaLayout&, const StreamConfigs&, Record&, Need&);

}  // namespace daqio::fcio
