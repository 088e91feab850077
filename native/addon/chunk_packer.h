#pragma once

#include <napi.h>

namespace daqio::addon {

void initChunkPacker(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
