#include "addon/rogue_reader.h"

#include "addon/block_reader.h"
#include "addon/rogue_filler.h"
#include "addon/source_handle.h"
#include "rogue/segments.h"

namespace daqio::addon {
namespace {

uint64_t integerOf(Napi::Value value) { return static_cast<uint64_t>(value.As<Napi::Number>().Int64Value()); }

rogue::ListerSettings selectionOf(Napi::Object settings) {
  rogue::ListerSettings selection;
  const Bytes roles = bytesOf(settings.Get("roles"));
  if (roles.size() != selection.roles.size()) throw std::invalid_argument("expected a role for each channel");
  copyBytes(selection.roles.data(), roles);
  const Napi::Value batched = settings.Get("batched");
  selection.isBatched = batched.ToBoolean();
  if (batched.IsString()) {
    const std::string name = batched.As<Napi::String>();
    selection.layout = name == "v1" ? rogue::Layout::V1 : name == "v2" ? rogue::Layout::V2 : rogue::Layout::Inverted;
  }
  selection.recovers = settings.Get("recover").ToBoolean();
  return selection;
}

// lib/native/rogue.ts documents the calls.
class RogueReader : public BlockReader<RogueReader, RogueFiller> {
 public:
  static Napi::Function define(Napi::Env env) {
    return defineWith(env, "RogueReader",
                      {method<&RogueReader::resume>("resume"), method<&RogueReader::passTo>("passTo"),
                       method<&RogueReader::isStream>("isStream"), method<&RogueReader::unfinished>("unfinished")});
  }

  explicit RogueReader(const Napi::CallbackInfo& info) : BlockReader(info) {
    guard(info.Env(), [&] {
      const auto settings = info[1].As<Napi::Object>();
      configure(settings);
      const rogue::ListerSettings selection = selectionOf(settings);
      const bool follows = settings.Get("follows").ToBoolean();
      filler_.emplace(takeWindow(info[0]), selection);
      if (!follows && !filler_->lister().isStream()) wait_.timeoutMs = io::kNaturalTimeout;
      startReading();
    });
  }

 private:
  Napi::Value resume(const Napi::CallbackInfo& info) {
    pausedFiller().lister().resume(integerOf(info[0]), integerOf(info[1]));
    ahead_->restart();
    return {};
  }

  Napi::Value passTo(const Napi::CallbackInfo& info) {
    pausedFiller().lister().passTo(integerOf(info[0]));
    return {};
  }

  Napi::Value isStream(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), pausedFiller().lister().isStream());
  }

  Napi::Value unfinished(const Napi::CallbackInfo& info) {
    const auto [offset, bytes] = pausedFiller().lister().unfinished();
    Napi::Object range = Napi::Object::New(info.Env());
    range.Set("offset", number(info.Env(), offset));
    range.Set("bytes", number(info.Env(), bytes));
    return range;
  }
};

Napi::Value listSegments(const Napi::CallbackInfo& info) {
  Napi::Array paths = Napi::Array::New(info.Env());
  for (const std::string& path : rogue::listSegments(info[0].As<Napi::String>())) paths[paths.Length()] = path;
  return paths;
}

}  // namespace

void initRogueReader(Napi::Env env, Napi::Object exports) {
  exports.Set("RogueReader", RogueReader::define(env));
  exports.Set("listSegments", Napi::Function::New<guarded<listSegments>>(env));
}

}  // namespace daqio::addon
