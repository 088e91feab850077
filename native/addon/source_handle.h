#pragma once

#include <napi.h>

#include <memory>

#include "io/window.h"

namespace daqio::addon {

// Takes the open source out of JavaScript's Source object, with the bytes that it has peeked at.
std::unique_ptr<io::Window> takeWindow(Napi::Value source);

void initSource(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
