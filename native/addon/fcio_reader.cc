#include "addon/block_reader.h"
#include "addon/fcio.h"
#include "addon/fcio_filler.h"
#include "addon/source_handle.h"
#include "io/decompress.h"

namespace daqio::addon {
namespace {

// lib/native/fcio.ts documents the calls.
class FcioReader : public BlockReader<FcioReader, FcioFiller> {
 public:
  static Napi::Function define(Napi::Env env) {
    return defineWith(env, "FcioReader",
                      {method<&FcioReader::describe>("describe"), method<&FcioReader::heldBytes>("heldBytes"),
                       method<&FcioReader::setTimeout>("setTimeout"), method<&FcioReader::seek>("seek"),
                       method<&FcioReader::seekAsync>("seekAsync"), method<&FcioReader::detach>("detach"),
                       method<&FcioReader::attach>("attach")});
  }

  explicit FcioReader(const Napi::CallbackInfo& info) : BlockReader(info) {
    guard(info.Env(), [&] {
      const auto settings = info[1].As<Napi::Object>();
      configure(settings);
      options_ = decoderOptionsOf(settings);
      tracker_.tracksDeadTime = settings.Get("extended").ToBoolean();
      tracker_.tracksRunTime = settings.Get("runTimes").ToBoolean();
      if (info[0].IsString()) {
        filler_.emplace(info[0].As<Napi::String>().Utf8Value(), options_, tracker_);
      } else {
        filler_.emplace(takeWindow(info[0]), options_, tracker_);
        startReading();
      }
    });
  }

  // A pending seek uses members of this class, which are destroyed before those of its base.
  ~FcioReader() override { background_.stop(); }

 private:
  Napi::Value describe(const Napi::CallbackInfo& info) {
    current_ = {.table = std::move(current_.table)};
    filler_->describe(bytesOf(info[0]), info[2].ToBoolean(), current_);
    // A reader of memory is often left open.
    if (!current_.hasEntries) current_ = {.status = current_.status, .damage = std::move(current_.damage)};
    return report(info[1]);
  }

  Napi::Value heldBytes(const Napi::CallbackInfo& info) {
    return number(info.Env(), pausedFiller().window().bytes().size());
  }

  Napi::Value setTimeout(const Napi::CallbackInfo& info) {
    background_.requireIdle();
    if (ahead_) ahead_->pause();
    wait_.timeoutMs = timeoutOf(info[0]);
    return {};
  }

  Napi::Value detach(const Napi::CallbackInfo&) {
    background_.requireIdle();
    stopReading();
    filler_->reader().detach();
    return {};
  }

  Napi::Value attach(const Napi::CallbackInfo& info) {
    if (ahead_) throw std::logic_error("the reader has a source");
    filler_->reader().attach(takeWindow(info[0]));
    startReading();
    return {};
  }

  // Runs on either thread, and leaves what needs JavaScript to the function that it returns.
  Background::Finish locate(uint64_t n) {
    ahead_->pause();
    io::Source& source = filler_->window().source();
    const io::RandomAccess* file = source.seekable();
    if (!file) {
      throw std::invalid_argument(source.name() +
                                  ": seek needs a plain file or seekable zstd, not a stream or other compressed data");
    }
    if (!index_) index_.emplace(fcio::EventIndex::Place{{source.name(), options_}, tracker_});
    bool isFound = false;
    auto place = std::make_shared<fcio::EventIndex::Place>(index_->find(*file, n, wait_, isFound));
    return [this, file, place, isFound](Napi::Env env) -> Napi::Value {
      if (!isFound) return number(env, place->tracker.events);
      Napi::Array standing = Napi::Array::New(env);
      for (const auto& [key, kept] : place->standing) standing[standing.Length()] = load(env, *file, kept);
      filler_->restore(*place);
      ahead_->restart();
      current_.damage.clear();
      return standing;
    };
  }

  static Napi::Object load(Napi::Env env, const io::RandomAccess& file, const fcio::EventIndex::Standing& kept) {
    Napi::Uint8Array bytes = Napi::Uint8Array::New(env, kept.record.size);
    file.readAt(kept.offset, bytesOf(bytes));
    const io::PageBuffer memory(RecordTable::kLeastBytes);
    RecordTable table(memory.bytes());
    table.add(kept.record, nullptr, 0, kept.stream, nullptr, nullptr);
    const size_t tableBytes = table.finish({static_cast<double>(kept.offset)});
    Napi::Int32Array words = Napi::Int32Array::New(env, tableBytes / 4);
    copyBytes(words.Data(), memory.bytes().first(tableBytes));
    Napi::Object result = Napi::Object::New(env);
    result.Set("bytes", bytes);
    result.Set("table", words);
    return result;
  }

  uint64_t checkSeek(Napi::Value n) {
    ahead();
    return static_cast<uint64_t>(n.As<Napi::Number>().Int64Value());
  }

  Napi::Value seek(const Napi::CallbackInfo& info) { return locate(checkSeek(info[0]))(info.Env()); }

  Napi::Value seekAsync(const Napi::CallbackInfo& info) {
    return background_.run(Value(), [this, n = checkSeek(info[0])] { return locate(n); });
  }

  fcio::DecoderOptions options_;
  fcio::Tracker tracker_;  // as it is before the first record
  std::optional<fcio::EventIndex> index_;
};

Napi::Value isCompressed(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), io::recogniseCompression(bytesOf(info[0])) != io::Compression::None);
}

}  // namespace

void initFcioReader(Napi::Env env, Napi::Object exports) {
  exports.Set("FcioReader", FcioReader::define(env));
  exports.Set("isCompressed", Napi::Function::New<guarded<isCompressed>>(env));
}

}  // namespace daqio::addon
