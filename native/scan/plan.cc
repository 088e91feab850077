#include "scan/plan.h"

#include <algorithm>

namespace daqio::scan {

void Plan::addField(std::string_view name) {
  if (const Field field = Field::named(name); !has(field)) fields.push_back(field);
}

bool Plan::has(Field field) const { return std::find(fields.begin(), fields.end(), field) != fields.end(); }

std::vector<Field> Plan::storedFields() const {
  std::vector<Field> stored = fields;
  if (needs(Origin::DeadTime) && !has(Field::TraceIdx)) stored.push_back(Field::TraceIdx);
  return stored;
}

bool Plan::needsPulse() const {
  return std::any_of(fields.begin(), fields.end(), [](Field field) { return infoOf(field).pulseParameters != 0; });
}

bool Plan::needs(Origin origin) const {
  return std::any_of(fields.begin(), fields.end(), [&](Field field) { return infoOf(field).origin == origin; });
}

bool Plan::needsSequence() const {
  return keepsSteps || needs(Origin::Order) || needs(Origin::DeadTime) || firstEvent > 0 ||
         endEvent != std::numeric_limits<uint64_t>::max();
}

}  // namespace daqio::scan
