#pragma once

#include <napi.h>

#include "io/source.h"

namespace daqio::addon {

// The bytes of any typed array, none if it is detached. JavaScript can free them, so they are valid only until it
// runs again: no other thread may ever see them.
MutableBytes bytesOf(Napi::Value value);

// 'auto', 'none', 'gzip' or 'zst'.
io::Compression compressionOf(Napi::Value value);
const char* nameOf(io::Compression compression);

// Milliseconds, or undefined for io::kNaturalTimeout.
int timeoutOf(Napi::Value value);

inline Napi::Number number(Napi::Env env, uint64_t value) { return Napi::Number::New(env, static_cast<double>(value)); }

}  // namespace daqio::addon
