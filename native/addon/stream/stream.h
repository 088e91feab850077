#pragma once

#include <napi.h>

namespace daqio::addon {

// lib/native/stream.ts declares what these export.
void initStreamHub(Napi::Env env, Napi::Object exports);
void initStreamNode(Napi::Env env, Napi::Object exports);
void initStreamWriter(Napi::Env env, Napi::Object exports);

inline void initStream(Napi::Env env, Napi::Object exports) {
  initStreamHub(env, exports);
  initStreamNode(env, exports);
  initStreamWriter(env, exports);
}

}  // namespace daqio::addon
