#include "fcio/frames.h"

namespace daqio::fcio {
namespace {

std::string part(int32_t tag, const char* name) { return std::string("the ") + tagName(tag) + "'s " + name; }

}  // namespace

void refuseMissingFrame(int32_t tag, const char* name) {
  throw Problem{Fault::Corrupt, part(tag, name) + " frame is missing, or has a negative length"};
}

void refuseFrameSize(int32_t tag, const char* name, uint32_t size, const char* relation, uint32_t expected) {
  throw Problem{Fault::Corrupt, part(tag, name) + " frame has " + std::to_string(size) + " bytes, but " + relation +
                                    " " + std::to_string(expected)};
}

void refuseValue(Fault fault, int32_t tag, const char* name, int64_t value, int64_t max) {
  throw Problem{value < 0 ? Fault::Corrupt : fault,
                part(tag, name) + " is " + std::to_string(value) + ", outside 0 to " + std::to_string(max)};
}

void refuseZeros() { throw Problem{Fault::Corrupt, "a run of zeros stands where records should be"}; }

}  // namespace daqio::fcio
