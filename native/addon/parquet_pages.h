#pragma once

#include <napi.h>

namespace daqio::addon {

void initParquetPages(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
