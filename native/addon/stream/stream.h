// Exposes native/rogue/stream to JavaScript. Each master, slave or stage is a NodeHandle, which parts.cc builds from a
// recipe. The Hub wakes JavaScript's thread when a native thread has a parcel for it.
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
