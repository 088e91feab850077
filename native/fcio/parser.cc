#include "fcio/parser.h"

#include "fcio/event_grammar.h"
#include "fcio/grammar.h"
#include "io/identify.h"

namespace daqio::fcio {
namespace {

constexpr uint64_t kNoLimit = std::numeric_limits<uint64_t>::max();

bool takeWhole(uint32_t size, uint64_t held, int32_t tag, Record& record, Need& need) {
  need = {size};
  record.tag = tag;
  record.size = record.knownSize = size;
  record.skippedBytes = tag == kForeign ? size : 0;
  return held >= size;
}

template <class Input>
bool parseProtocolHeader(Input& input, uint64_t limit, Record& record, Need& need) {
  if (limit < kProtocolHeaderBytes) throw Problem{Fault::Corrupt, "a protocol header runs past its ORCA packet"};
  if (!takeWhole(kProtocolHeaderBytes, input.size(), kProtocolHeader, record, need)) return false;
  if (std::memcmp(input.at(4, kProtocolName.size()), kProtocolName.data(), kProtocolName.size()) == 0) return true;
  throw Problem{Fault::Format, "it looks like a tmio stream of another protocol than FlashCamV1"};
}

}  // namespace

template <class Input>
bool Parser::parse(Input& input, Ending ending, Record& record, Need& need) const {
  const uint64_t limit = isOrca() ? packetBytes_ : kNoLimit;
  record.skippedBytes = 0;
  record.hasEmptyField = record.isEarlier = false;
  if (const Config* current = config().get(); current && input.size() >= 4 && limit >= 4) [[likely]] {
    const auto tag = static_cast<int32_t>(0u - load<uint32_t>(input.at(0, 4)));
    if (isEvent(tag) || tag == kRecEvent) [[likely]] {
      record.tag = tag;
      Frames frames(input, ending, limit, record, need);
      return EventGrammar(frames, *current, record, options_.checksMeaning).parse() && frames.finish();
    }
  }
  return parseRare(input, ending, limit, record, need);
}

template <class Input>
[[gnu::noinline]] bool Parser::parseRare(Input& input, Ending ending, uint64_t limit, Record& record,
                                         Need& need) const {
  if (!hasStarted_) return parseStart(input, ending, record, need);
  if (limit == 0) {
    record.endsOddly = false;
    return input.size() >= 4 && isEarlier(layout_->kindOf(load<uint32_t>(input.at(0, 4))))
               ? parseEarlierPackets(input, ending, *layout_, *this, record, need)
               : parsePacket(input, ending, layout_.get(), record, need);
  }
  if (limit < 4) return takeWhole(static_cast<uint32_t>(limit), input.size(), kForeign, record, need);
  need = {4};
  if (input.size() < 4) return false;
  const auto word = load<int32_t>(input.at(0, 4));
  if (word == kProtocolWord) return parseProtocolHeader(input, limit, record, need);
  if (word < kProtocolWord || (word >= 0 && !mayHaveLateFrames_)) {
    throw Problem{Fault::Corrupt, "a record should start here, but the word is " + std::to_string(word)};
  }
  record.tag = word < 0 ? -word : kLateFrames;
  Frames frames(input, ending, limit, record, need);
  if (record.tag == kLateFrames) return frames.finishLateFrames();
  if (record.tag == kConfig) return parseConfig(frames, record) && frames.finish();
  if (record.tag == kStatus) return parseStatus(frames, record) && frames.finish();
  if (isEvent(record.tag) || record.tag == kRecEvent) {
    throw Problem{Fault::Corrupt, std::string("the ") + tagName(record.tag) + " comes before any Config"};
  }
  return (!isKnown(record.tag) || parseFsp(frames, record)) && frames.finish();
}

template <class Input>
bool Parser::parseStart(Input& input, Ending ending, Record& record, Need& need) const {
  const auto size = static_cast<uint32_t>(std::min<uint64_t>(input.size(), io::kIdentifyBytes));
  const Bytes start(input.at(0, size), size);
  const io::Identity identity = io::identify(start);
  if (identity.content == io::Content::Fcio) return parseProtocolHeader(input, kNoLimit, record, need);
  if (identity.content == io::Content::Orca) return parsePacket(input, ending, nullptr, record, need);
  need = {std::max(size + 1, 4u)};
  const bool mayBeCut = size < 4 && (size == 0 || std::memcmp(start.data(), &kProtocolWord, size) == 0);
  if (mayBeCut || (size < OrcaLayout::kSignatureBytes && ending != Ending::End)) return false;
  throw Problem{Fault::Format, "this is not FCIO; it looks like " + identity.description};
}

void Parser::adopt(const Record& record, const uint8_t* bytes) {
  if (record.tag == kLost) return resynchronise();
  if (record.tag == kOrcaHeader) layout_ = std::make_shared<const OrcaLayout>(Bytes(bytes, record.size));
  if (record.isEarlier) enterStream(record.packetStream);
  if (record.tag == kConfig) streams_[current_].config = record.config;
  if (record.tag == kOrcaPacketStart) {
    enterStream(record.packetStream);
    packetBytes_ = record.packetBytes;
  } else if (packetBytes_ > 0) {
    packetBytes_ -= record.size;
  }
  hasStarted_ = true;
  mayHaveLateFrames_ = record.tag == kConfig || record.tag == kLateFrames;
}

const Config* Parser::configOf(uint32_t id) const {
  const auto found = std::find_if(streams_.begin(), streams_.end(), [&](const Stream& s) { return s.id == id; });
  return found == streams_.end() ? nullptr : found->config.get();
}

void Parser::enterStream(uint32_t id) {
  const auto found = std::find_if(streams_.begin(), streams_.end(), [&](const Stream& s) { return s.id == id; });
  const auto index = static_cast<size_t>(found - streams_.begin());
  if (index > kMaxOrcaStreams) throw Problem{Fault::Limit, "the file has more than the limit of 256 streams"};
  if (index == streams_.size()) streams_.push_back({id});
  current_ = index;
}

bool Parser::matchesStream(int32_t tag) const {
  if (tag == kOrcaHeader) return true;
  if (isOrca()) return packetStream() == static_cast<uint32_t>(*options_.streamid);
  // An FSPConfig comes before the Config that names its stream.
  return tag == kFspConfig || tag == kProtocolHeader || (config() && config()->streamid == *options_.streamid);
}

void Parser::resynchronise() {
  hasStarted_ = true;
  mayHaveLateFrames_ = false;
  packetBytes_ = 0;
}

bool Parser::agreesWith(const Parser& other) const {
  const auto same = [](const auto& a, const auto& b) { return a == b || (a && b && *a == *b); };
  const auto sameStream = [&](const Stream& a, const Stream& b) { return a.id == b.id && same(a.config, b.config); };
  return hasStarted_ == other.hasStarted_ && packetBytes_ == other.packetBytes_ && same(layout_, other.layout_) &&
         std::equal(streams_.begin(), streams_.end(), other.streams_.begin(), other.streams_.end(), sameStream);
}

template bool Parser::parse(HeldInput&, Ending, Record&, Need&) const;
template bool Parser::parse(FileInput&, Ending, Record&, Need&) const;

}  // namespace daqio::fcio
