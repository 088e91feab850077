#pragma once

#include "fcio.h"

namespace daqio::capi {

// Throws if the state lacks what the record needs, or a count in it reaches past its array.
void checkWritable(const FCIOState& state, int tag);

}  // namespace daqio::capi
