#include "fcio/format.h"

namespace daqio::fcio {

const char* tagName(int32_t tag) {
  constexpr const char* kNames[] = {"Config",      "",          "Event",    "Status",   "RecEvent", "SparseEvent",
                                    "EventHeader", "FSPConfig", "FSPEvent", "FSPStatus"};
  return isKnown(tag) ? kNames[tag - 1] : "record";
}

}  // namespace daqio::fcio
