#pragma once

#include <napi.h>

namespace daqio::addon {

void initChunkWriter(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
