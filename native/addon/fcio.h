#pragma once

#include <napi.h>

#include "fcio/decoder.h"
#include "scan/plan.h"

namespace daqio::addon {

// From { streamid?: number, recover?: boolean }.
inline fcio::DecoderOptions decoderOptionsOf(Napi::Object settings) {
  fcio::DecoderOptions options;
  if (const Napi::Value id = settings.Get("streamid"); id.IsNumber()) {
    options.parser.streamid = id.As<Napi::Number>().Int32Value();
  }
  options.recovers = settings.Get("recover").ToBoolean();
  return options;
}

// From ScannerSettings.
scan::Plan planOf(Napi::Object settings);

void initFcioReader(Napi::Env env, Napi::Object exports);
void initHistogram(Napi::Env env, Napi::Object exports);
void initOrcaHeader(Napi::Env env, Napi::Object exports);
void initScan(Napi::Env env, Napi::Object exports);

}  // namespace daqio::addon
