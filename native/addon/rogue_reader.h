#pragma once

#include <napi.h>

namespace daqio::addon {

void initRogueReader(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
