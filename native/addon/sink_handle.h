#pragma once

#include <napi.h>

namespace daqio::addon {

void initSink(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
