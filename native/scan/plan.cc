#include "scan/plan.h"

#include <algorithm>
#include <stdexcept>
#include <string>

namespace daqio::scan {

void Plan::addField(std::string_view name) {
  const auto* info = std::find_if(std::begin(kFields), std::end(kFields), [&](auto& f) { return f.name == name; });
  if (info == std::end(kFields)) throw std::out_of_range("there is no field '" + std::string(name) + "'");
  if (const auto field = static_cast<Field>(info - kFields); !has(field)) fields.push_back(field);
}

bool Plan::has(Field field) const { return std::find(fields.begin(), fields.end(), field) != fields.end(); }

bool Plan::needs(Origin origin) const {
  return std::any_of(fields.begin(), fields.end(), [&](Field field) { return infoOf(field).origin == origin; });
}

bool Plan::needsSequence() const {
  return keepsSteps || needs(Origin::Order) || needs(Origin::DeadTime) || firstEvent > 0 ||
         endEvent != std::numeric_limits<uint64_t>::max();
}

}  // namespace daqio::scan
