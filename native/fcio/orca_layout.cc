#include "fcio/orca_layout.h"

#include <charconv>
#include <optional>

#include "fcio/frames.h"
#include "fcio/plist.h"

namespace daqio::fcio {
namespace {

struct HeaderNode {
  std::string key;
  std::string text;  // of a boolean, "true" or "false"
  std::vector<HeaderNode> children;

  // An empty node if there is none, so that a path can be followed without checks.
  const HeaderNode& operator[](std::string_view name) const {
    static const HeaderNode none;
    const auto found = std::find_if(children.begin(), children.end(), [&](auto& child) { return child.key == name; });
    return found == children.end() ? none : *found;
  }

  std::optional<uint32_t> number() const {
    int64_t value = 0;
    const size_t start = std::min(text.find_first_not_of(" \t\r\n"), text.size());
    if (std::from_chars(text.data() + start, text.data() + text.size(), value).ec != std::errc()) return {};
    return static_cast<uint32_t>(value);
  }
};

// Builds a tree of the parts of the header that describe packets and cards. Most of a header is other settings.
class HeaderTree final : public PlistVisitor {
 public:
  explicit HeaderTree(std::string_view xml) { parsePlist(xml, *this); }

  const HeaderNode& root() const { return top_[""]; }

  void begin(std::string_view key, bool) override {
    if (isWanted(key)) {
      open_.push_back(&add(key, ""));
    } else {
      skippedDepth_++;
    }
  }

  void end() override { skippedDepth_ > 0 ? void(skippedDepth_--) : open_.pop_back(); }

  void value(std::string_view key, std::string_view type, std::string_view text) override {
    if (isWanted(key)) add(key, type == "true" || type == "false" ? type : text);
  }

 private:
  static constexpr size_t kMaxNodes = 1 << 18;

  bool isWanted(std::string_view key) const {
    constexpr std::string_view kKeys[] = {
        "dataDescription", "ReadoutDescription", "name",   "uniqueID",    "children", "crate",
        "station",         "ObjectInfo",         "Crates", "CrateNumber", "Cards",    "Card",
        "CardAddress",     "Class Name",         "Enabled"};
    if (skippedDepth_ > 0) return false;
    const bool isInDescription = open_.size() > 2 && open_[2]->key == "dataDescription";
    return key.empty() || isInDescription || std::find(std::begin(kKeys), std::end(kKeys), key) != std::end(kKeys);
  }

  HeaderNode& add(std::string_view key, std::string_view text) {
    if (++nodeCount_ > kMaxNodes) {
      throw Problem{Fault::Limit, "the ORCA header describes its packets and cards in more than 262,144 values"};
    }
    return open_.back()->children.emplace_back(HeaderNode{std::string(key), std::string(text)});
  }

  HeaderNode top_;
  std::vector<HeaderNode*> open_{&top_};
  size_t skippedDepth_ = 0, nodeCount_ = 0;
};

PacketKind kindOfDecoder(std::string_view name) {
  if (name == "ORFCIOConfigDecoder" || name == "ORFCIOEventDecoder" || name == "ORFCIOEventHeaderDecoder" ||
      name == "ORFCIOStatusDecoder") {
    return PacketKind::Fcio;
  }
  if (name == "ORFlashCamListenerConfigDecoder") return PacketKind::ListenerConfig;
  if (name == "ORFlashCamADCWaveformDecoder") return PacketKind::AdcWaveform;
  if (name == "ORFlashCamWaveformDecoder") return PacketKind::Waveform;
  return name == "ORRunDecoderForRun" ? PacketKind::Run : PacketKind::Other;
}

// A packet has five bits each for the crate and the slot.
constexpr uint32_t kCardPlaces = 32;

// The ADC cards in the crates, whether or not a listener reads them.
std::vector<std::optional<OrcaCard>> cardsByPlace(const HeaderNode& root) {
  std::vector<std::optional<OrcaCard>> places(kCardPlaces * kCardPlaces);
  for (const HeaderNode& crateNode : root["ObjectInfo"]["Crates"].children) {
    const uint32_t crate = crateNode["CrateNumber"].number().value_or(kCardPlaces);
    for (const HeaderNode& node : crateNode["Cards"].children) {
      const uint32_t slot = node["Card"].number().value_or(kCardPlaces);
      const auto address = node["CardAddress"].number();
      const bool isTwelveBit = node["Class Name"].text == "ORFlashCamADCStdModel";
      const bool isAdc = isTwelveBit || node["Class Name"].text == "ORFlashCamADCModel";
      if (!isAdc || crate >= kCardPlaces || slot >= kCardPlaces || !address || *address > 0xFFFF) continue;
      OrcaCard& card = places[crate * kCardPlaces + slot].emplace(OrcaCard{crate, slot, 0, *address, isTwelveBit});
      const std::vector<HeaderNode>& enabled = node["Enabled"].children;
      for (size_t input = 0; input < std::min<size_t>(enabled.size(), card.inputCount()); input++) {
        card.enabledInputs[input] = enabled[input].text == "true" || enabled[input].number().value_or(0) != 0;
      }
    }
  }
  return places;
}

std::vector<OrcaCard> listenersCards(const HeaderNode& root) {
  std::vector<std::optional<OrcaCard>> places = cardsByPlace(root);
  std::vector<OrcaCard> cards;
  for (const HeaderNode& listener : root["ReadoutDescription"].children) {
    const auto fcid = listener["uniqueID"].number();
    if (listener["name"].text != "ORFlashCamListenerModel" || !fcid) continue;
    for (const HeaderNode& child : listener["children"].children) {
      const uint32_t crate = child["crate"].number().value_or(kCardPlaces);
      const uint32_t slot = child["station"].number().value_or(kCardPlaces);
      if (crate >= kCardPlaces || slot >= kCardPlaces) continue;
      // A card is taken out of its place, so that it belongs to one listener only.
      if (const auto card = std::exchange(places[crate * kCardPlaces + slot], std::nullopt)) {
        cards.emplace_back(*card).fcid = *fcid;
      }
    }
  }
  return cards;
}

}  // namespace

OrcaLayout::OrcaLayout(Bytes header) {
  const HeaderTree tree(xmlOf(header));
  bool hasFlashCam = false;
  for (const HeaderNode& object : tree.root()["dataDescription"].children) {
    for (const HeaderNode& description : object.children) {
      const auto id = description["dataId"].number();
      if (!id) continue;
      // An id with bit 31 set is that of packets of a single word.
      const PacketKind kind = *id >> 31 ? PacketKind::Other : kindOfDecoder(description["decoder"].text);
      PacketKind& declared = kinds_[idOf(*id)];
      declared = std::max(declared, kind);
      hasFlashCam |= kind >= PacketKind::Fcio;
      if (!isEarlier(kind)) continue;
      declaresEarlierPackets_ = true;
      lastEarlierWord_ = std::max(lastEarlierWord_, *id | 0x3FFFF);
    }
  }
  if (!hasFlashCam) throw Problem{Fault::Format, "this ORCA file has no FlashCam packets"};
  if (declaresEarlierPackets_) cards_ = listenersCards(tree.root());
}

const OrcaCard* OrcaLayout::cardAt(uint32_t crate, uint32_t slot) const {
  const auto isThere = [&](const OrcaCard& card) { return card.crate == crate && card.slot == slot; };
  const auto found = std::find_if(cards_.begin(), cards_.end(), isThere);
  return found == cards_.end() ? nullptr : &*found;
}

bool OrcaLayout::isHeader(const uint8_t* start) { return std::memcmp(start + 8, "<?xml", 5) == 0; }

std::string_view OrcaLayout::xmlOf(Bytes header) {
  if (header.size() < 8 || load<uint32_t>(&header[4]) > header.size() - 8) {
    throw Problem{Fault::Corrupt, "the ORCA header's property list is longer than its packet"};
  }
  return {reinterpret_cast<const char*>(header.data()) + 8, load<uint32_t>(&header[4])};
}

}  // namespace daqio::fcio
