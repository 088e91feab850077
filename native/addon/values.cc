#include "addon/values.h"

#include <stdexcept>

namespace daqio::addon {

MutableBytes bytesOf(Napi::Value value) {
  if (!value.IsTypedArray()) throw std::invalid_argument("expected a typed array");
  void* data = nullptr;
  napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr);
  return {static_cast<uint8_t*>(data), data ? value.As<Napi::TypedArray>().ByteLength() : 0};
}

const char* nameOf(io::Compression compression) {
  constexpr const char* kNames[] = {"auto", "none", "gzip", "zst", "bzip2", "xz"};
  return kNames[static_cast<int>(compression)];
}

io::Compression compressionOf(Napi::Value value) {
  const std::string name = value.IsUndefined() ? "auto" : value.As<Napi::String>().Utf8Value();
  for (const io::Compression compression :
       {io::Compression::Auto, io::Compression::None, io::Compression::Gzip, io::Compression::Zstd}) {
    if (name == nameOf(compression)) return compression;
  }
  throw std::out_of_range("unknown compression '" + name + "'");
}

int timeoutOf(Napi::Value value) {
  return value.IsUndefined() ? io::kNaturalTimeout : value.As<Napi::Number>().Int32Value();
}

}  // namespace daqio::addon
