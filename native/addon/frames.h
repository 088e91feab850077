#pragma once

#include <napi.h>

namespace daqio::addon {

void initFrames(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
