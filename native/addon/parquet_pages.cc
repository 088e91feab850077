#include "addon/parquet_pages.h"
#include "addon/background.h"
#include "addon/errors.h"
#include "addon/values.h"
#include "scan/parquet/page.h"

namespace daqio::addon {
namespace {

namespace parquet = scan::parquet;

// Encodes Parquet pages on several threads. lib/native/parquet.ts documents the calls.
class PageEncoder : public Wrapped<PageEncoder> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "PageEncoder",
                       {method<&PageEncoder::submit>("submit"), method<&PageEncoder::isNextReady>("isNextReady"),
                        method<&PageEncoder::takeAsync>("takeAsync"), method<&PageEncoder::copyBody>("copyBody"),
                        method<&PageEncoder::take>("take"), destructor("close")});
  }

  explicit PageEncoder(const Napi::CallbackInfo& info) : Wrapped(info) {
    const std::string codec = info[0].As<Napi::String>();
    codec_ = codec == "zst" ? parquet::Codec::Zstd : codec == "gzip" ? parquet::Codec::Gzip : parquet::Codec::None;
    level_ = info[1].As<Napi::Number>().Int32Value();
    threads_ = std::max(info[2].As<Napi::Number>().Uint32Value(), 1u);
  }

 private:
  static parquet::ValueType typeOf(Napi::Value values) {
    using enum parquet::ValueType;
    constexpr std::pair<napi_typedarray_type, parquet::ValueType> kTypes[] = {
        {napi_int8_array, Int8},      {napi_int16_array, Int16},      {napi_int32_array, Int32},
        {napi_bigint64_array, Int64}, {napi_uint8_array, Uint8},      {napi_uint16_array, Uint16},
        {napi_uint32_array, Uint32},  {napi_biguint64_array, Uint64}, {napi_float32_array, Float32},
        {napi_float64_array, Float64}};
    for (const auto& [arrayType, type] : kTypes) {
      if (arrayType == values.As<Napi::TypedArray>().TypedArrayType()) return type;
    }
    throw std::invalid_argument("Parquet has no such type");
  }

  Napi::Value submit(const Napi::CallbackInfo& info) {
    background_.requireIdle();
    std::unique_ptr<parquet::Page> page = pages_.spare();
    const Bytes values = bytesOf(info[0]), ends = info[1].IsUndefined() ? Bytes() : bytesOf(info[1]);
    page->type = typeOf(info[0]);
    page->shape = info[1].IsUndefined() ? parquet::Shape::Scalars
                  : info[2].ToBoolean() ? parquet::Shape::Binaries
                                        : parquet::Shape::Lists;
    page->codec = codec_;
    page->level = level_;
    page->values.assign(values.begin(), values.end());
    page->ends.resize(ends.size() / sizeof(uint32_t));
    copyBytes(page->ends.data(), ends.first(page->ends.size() * sizeof(uint32_t)));
    pages_.submit(std::move(page), threads_);
    return {};
  }

  Napi::Value isNextReady(const Napi::CallbackInfo& info) {
    background_.requireIdle();
    return Napi::Boolean::New(info.Env(), pages_.isNextDone());
  }

  void startTaking() {
    background_.requireIdle();
    if (pages_.size() == 0) throw std::logic_error("no page has been submitted");
    taken_ = nullptr;
  }

  Napi::Value take(const Napi::CallbackInfo& info) {
    startTaking();
    return describe(info.Env(), pages_.take());
  }

  Napi::Value takeAsync(const Napi::CallbackInfo&) {
    startTaking();
    return background_.run(
        Value(), [this] { return [this, &page = pages_.take()](Napi::Env env) { return describe(env, page); }; });
  }

  Napi::Value describe(Napi::Env env, const parquet::Page& page) {
    taken_ = &page;
    Napi::Object result = Napi::Object::New(env);
    result.Set("bytes", number(env, page.body().size()));
    result.Set("uncompressedBytes", number(env, page.uncompressedBytes()));
    result.Set("entries", number(env, page.entries()));
    Napi::ArrayBuffer range = Napi::ArrayBuffer::New(env, page.range().size());
    copyBytes(range.Data(), page.range());
    result.Set("range", range);
    return result;
  }

  Napi::Value copyBody(const Napi::CallbackInfo& info) {
    const MutableBytes target = bytesOf(info[0]);
    if (!taken_ || target.size() < taken_->body().size()) throw std::logic_error("there is no such page");
    copyBytes(target.data(), taken_->body());
    return {};
  }

  parquet::Codec codec_;
  int level_;
  unsigned threads_;
  io::Pipeline<parquet::Page> pages_;
  const parquet::Page* taken_ = nullptr;
  Background background_;
};

}  // namespace

void initParquetPages(Napi::Env env, Napi::Object exports) { exports.Set("PageEncoder", PageEncoder::define(env)); }

}  // namespace daqio::addon
