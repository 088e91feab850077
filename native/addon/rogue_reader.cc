#include "addon/rogue_reader.h"

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/source_handle.h"
#include "addon/values.h"
#include "rogue/lister.h"
#include "rogue/segments.h"

namespace daqio::addon {
namespace {

// The start of the table; lib/rogue/file/block.ts reads this layout.
struct Summary {
  double offsetBefore, countBefore, offset, count;
  double length, wantedBlockBytes, wantedEntries, hasDamage;
};

uint64_t integerOf(Napi::Value value) { return static_cast<uint64_t>(value.As<Napi::Number>().Int64Value()); }

rogue::Selection selectionOf(Napi::Object settings) {
  rogue::Selection selection;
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

// Fills JavaScript's blocks and tables. lib/native/rogue.ts documents the calls.
class RogueReader : public Wrapped<RogueReader> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "RogueReader",
                       {method<&RogueReader::list>("list"), method<&RogueReader::readAsync>("readAsync"),
                        method<&RogueReader::takeDamage>("takeDamage"), method<&RogueReader::resume>("resume"),
                        method<&RogueReader::passTo>("passTo"), method<&RogueReader::isResumable>("isResumable"),
                        method<&RogueReader::isStream>("isStream"), method<&RogueReader::unfinished>("unfinished"),
                        method<&RogueReader::cancel>("cancel"), destructor("close")});
  }

  explicit RogueReader(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto settings = info[1].As<Napi::Object>();
      const rogue::Selection selection = selectionOf(settings);
      const bool follows = settings.Get("follows").ToBoolean();
      wait_ = {timeoutOf(settings.Get("timeout")), background_.cancelFlag()};
      lister_.emplace(takeWindow(info[0]), selection);
      if (!follows && !lister_->isStream()) wait_.timeoutMs = io::kNaturalTimeout;
    });
  }

 private:
  rogue::Lister& lister() {
    background_.requireIdle();
    return *lister_;
  }

  Napi::Value list(const Napi::CallbackInfo& info) {
    rogue::Lister& from = lister();
    const MutableBytes table = bytesOf(info[1]);
    if (table.size() < sizeof(Summary) + sizeof(rogue::Entry) || reinterpret_cast<uintptr_t>(table.data()) % 4 != 0) {
      throw std::invalid_argument("the table is too small, or not aligned");
    }
    rogue::Listing listing{{reinterpret_cast<rogue::Entry*>(&table[sizeof(Summary)]),
                            (table.size() - sizeof(Summary)) / sizeof(rogue::Entry)}};
    const uint64_t offsetBefore = from.offset(), countBefore = from.count();
    const rogue::ListStatus status = from.list(bytesOf(info[0]), listing, info[2].ToBoolean(), wait_);
    const auto real = [](uint64_t value) { return static_cast<double>(value); };
    store(table.data(),
          Summary{real(offsetBefore), real(countBefore), real(from.offset()), real(from.count()), real(listing.length),
                  real(listing.wantedBlockBytes), real(listing.wantedEntries), real(from.hasDamage())});
    return number(info.Env(), static_cast<uint64_t>(status));
  }

  Napi::Value readAsync(const Napi::CallbackInfo&) {
    lister();
    return background_.run(Value(), [this] {
      lister_->readAhead(wait_);
      return nullptr;
    });
  }

  Napi::Value takeDamage(const Napi::CallbackInfo& info) {
    Napi::Array errors = Napi::Array::New(info.Env());
    for (const DataError& error : lister().takeDamage()) errors[errors.Length()] = toJsError(info.Env(), error);
    return errors;
  }

  Napi::Value resume(const Napi::CallbackInfo& info) {
    lister().resume(integerOf(info[0]), integerOf(info[1]));
    return {};
  }

  Napi::Value passTo(const Napi::CallbackInfo& info) {
    lister().passTo(integerOf(info[0]));
    return {};
  }

  Napi::Value isResumable(const Napi::CallbackInfo& info) {
    return Napi::Boolean::New(info.Env(), lister().isResumable());
  }

  Napi::Value isStream(const Napi::CallbackInfo& info) { return Napi::Boolean::New(info.Env(), lister().isStream()); }

  Napi::Value unfinished(const Napi::CallbackInfo& info) {
    const auto [offset, bytes] = lister().unfinished();
    Napi::Object range = Napi::Object::New(info.Env());
    range.Set("offset", number(info.Env(), offset));
    range.Set("bytes", number(info.Env(), bytes));
    return range;
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  io::Wait wait_;
  std::optional<rogue::Lister> lister_;
  Background background_;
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
