#pragma once

#include <string>
#include <string_view>

namespace daqio::fcio {

// Gets the values of an XML property list in order. `key` is empty for the root and in an array.
class PlistVisitor {
 public:
  virtual void begin(std::string_view key, bool isArray) = 0;
  virtual void end() = 0;
  // `type` is the element's name: string, integer, real, true, false, date or data.
  virtual void value(std::string_view key, std::string_view type, std::string_view text) = 0;

 protected:
  ~PlistVisitor() = default;
};

constexpr int kMaxPlistDepth = 64;

// Throws Problem. Only XML's own entities are known, so nothing can expand.
void parsePlist(std::string_view xml, PlistVisitor& visitor);

}  // namespace daqio::fcio
