#include "fcio/plist.h"

#include <charconv>
#include <vector>

#include "fcio/frames.h"

namespace daqio::fcio {
namespace {

[[noreturn]] void refuse(const std::string& cause, Fault fault = Fault::Corrupt) {
  throw Problem{fault, "the ORCA header's property list " + cause};
}

void appendUtf8(std::string& text, uint32_t point) {
  const int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  constexpr uint32_t kLeads[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLeads[following] | point >> 6 * following);
  for (int i = following; i-- > 0;) text += static_cast<char>(0x80 | (point >> 6 * i & 0x3F));
}

void appendEntity(std::string& text, std::string_view name) {
  constexpr std::pair<std::string_view, char> kNamed[] = {
      {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
  for (const auto& [known, character] : kNamed) {
    if (name == known) return text.push_back(character);
  }
  if (!name.starts_with('#')) refuse("has an unknown entity");
  const bool isHex = name.starts_with("#x");
  uint32_t point = 0;
  const auto [end, problem] =
      std::from_chars(name.data() + 1 + isHex, name.data() + name.size(), point, isHex ? 16 : 10);
  if (problem != std::errc() || end != name.data() + name.size() || point > 0x10FFFF)
    refuse("has a bad character code");
  appendUtf8(text, point);
}

class Scanner {
 public:
  explicit Scanner(std::string_view xml) : rest_(xml) {}

  // The inside of the next tag, past comments and declarations.
  std::string_view tag() {
    for (;;) {
      until("<");
      if (take("!--")) {
        until("-->");
      } else if (const std::string_view inside = until(">"); !inside.starts_with('?') && !inside.starts_with('!')) {
        return inside;
      }
    }
  }

  // The text up to the closing tag of `name`.
  void content(std::string_view name, std::string& text) {
    for (;;) {
      std::string_view raw = until("<");
      for (size_t start; (start = raw.find('&')) != raw.npos;) {
        const size_t end = raw.find(';', start);
        if (end == raw.npos) refuse("has an unfinished entity");
        text += raw.substr(0, start);
        appendEntity(text, raw.substr(start + 1, end - start - 1));
        raw.remove_prefix(end + 1);
      }
      text += raw;
      if (!take("![CDATA[")) break;
      text += until("]]>");
    }
    if (!take("/") || !until(">").starts_with(name)) refuse("has an element that is not closed");
  }

 private:
  bool take(std::string_view prefix) {
    if (!rest_.starts_with(prefix)) return false;
    rest_.remove_prefix(prefix.size());
    return true;
  }

  std::string_view until(std::string_view mark) {
    const size_t at = mark.size() == 1 ? rest_.find(mark[0]) : rest_.find(mark);
    if (at == rest_.npos) refuse("ends too soon");
    const std::string_view before = rest_.substr(0, at);
    rest_.remove_prefix(at + mark.size());
    return before;
  }

  std::string_view rest_;
};

}  // namespace

void parsePlist(std::string_view xml, PlistVisitor& visitor) {
  Scanner scanner(xml);
  std::vector<std::string_view> open;
  std::string key, text;
  for (bool hasBegun = false; !hasBegun || !open.empty();) {
    const std::string_view tag = scanner.tag();
    const bool isEmpty = tag.ends_with('/');
    const std::string_view name = tag.substr(0, tag.find_first_of(" \t\r\n/", 1));
    if (name == "plist") continue;
    if (name.starts_with('/')) {
      if (open.empty() || open.back() != name.substr(1)) refuse("closes an element that is not open");
      open.pop_back();
      visitor.end();
    } else if (name == "dict" || name == "array") {
      if (open.size() == kMaxPlistDepth) refuse("is nested past the limit of 64 levels", Fault::Limit);
      hasBegun = true;
      visitor.begin(key, name == "array");
      isEmpty ? visitor.end() : open.push_back(name);
    } else {
      if (open.empty()) refuse("does not start with a dictionary");
      text.clear();
      if (!isEmpty) scanner.content(name, text);
      if (name == "key") {
        key = text;
        continue;
      }
      visitor.value(key, name, text);
    }
    key.clear();
  }
}

}  // namespace daqio::fcio
