#pragma once

#include <cstdint>

#include "fcio.h"

namespace daqio::capi {

inline FCIOState stateOf(FCIOData& data) { return {&data.config, &data.event, &data.status, &data.recevent, 0}; }

// The bytes that a record takes in a stream, or 0 if the state lacks it.
uint64_t recordSize(const FCIOState& state, int tag);

}  // namespace daqio::capi
