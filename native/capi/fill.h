#pragma once

#include "capi/input.h"
#include "fcio.h"

namespace daqio::capi {

// Each copies the record that Input::nextRecord has just taken to its struct.
void fill(Input& input, fcio_config& config);
void fill(Input& input, fcio_event& event);
void fill(Input& input, fcio_status& status);
void fill(Input& input, fcio_recevent& recevent);

// Sets `trace` and `theader`.
void pointAtRows(const fcio::Config& config, fcio_event& event);

}  // namespace daqio::capi
