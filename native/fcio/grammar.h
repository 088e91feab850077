#pragma once

#include "fcio/frames.h"

namespace daqio::fcio {

// Checks the numbers of traces and of samples. Throws Problem.
void requireConfigWithinLimits(const Config& config);

// The known frames of the records that are not events. Each returns as the calls of Frames do.

template <class Input>
bool parseConfig(Frames<Input>& frames, Record& record);

template <class Input>
bool parseStatus(Frames<Input>& frames, Record& record);

template <class Input>
bool parseFsp(Frames<Input>& frames, Record& record);

}  // namespace daqio::fcio
