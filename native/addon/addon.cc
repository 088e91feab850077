// The Node-API addon. This folder wraps the libraries beside it (io, fcio, rogue and scan) in classes for JavaScript,
// and lib/native declares their types. Only this folder may use Node-API, so that the C library and the fuzzers can
// share the rest. errors.h turns C++ exceptions into JavaScript errors, background.h runs calls that wait, and
// read_ahead.h fills the readers' blocks on helper threads.
#include <napi.h>

#include "addon/chunks/chunk_writer.h"
#include "addon/errors.h"
#include "addon/fcio.h"
#include "addon/frames.h"
#include "addon/layouts.h"
#include "addon/parquet_pages.h"
#include "addon/rogue_reader.h"
#include "addon/sink_handle.h"
#include "addon/source_handle.h"
#include "addon/stream/stream.h"

namespace {

// lib/native/index.ts declares everything that is exported here.
Napi::Object init(Napi::Env env, Napi::Object exports) {
  using namespace daqio::addon;
  initErrors(env, exports);
  initLayouts(env, exports);
  initSource(env, exports);
  initSink(env, exports);
  initFcioReader(env, exports);
  initOrcaHeader(env, exports);
  initScan(env, exports);
  initHistogram(env, exports);
  initChunkWriter(env, exports);
  initRogueReader(env, exports);
  initFrames(env, exports);
  initParquetPages(env, exports);
  initStream(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(daqio, init)
