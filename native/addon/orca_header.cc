#include "addon/errors.h"
#include "addon/fcio.h"
#include "addon/values.h"
#include "fcio/plist.h"

namespace daqio::addon {
namespace {

// Hands each element to a JavaScript function, which builds the object.
class Forwarder final : public fcio::PlistVisitor {
 public:
  explicit Forwarder(Napi::Function visit) : visit_(visit) {}

  void begin(std::string_view key, bool isArray) override { value(key, isArray ? "array" : "dict", ""); }
  void end() override { value("", "/", ""); }

  void value(std::string_view key, std::string_view type, std::string_view text) override {
    const Napi::HandleScope scope(visit_.Env());
    visit_.Call({string(key), string(type), string(text)});
  }

 private:
  Napi::String string(std::string_view text) const { return Napi::String::New(visit_.Env(), std::string(text)); }

  Napi::Function visit_;
};

Napi::Value visitOrcaHeader(const Napi::CallbackInfo& info) {
  Forwarder forwarder(info[1].As<Napi::Function>());
  try {
    // A copy, because JavaScript runs while it is parsed.
    fcio::parsePlist(std::string(fcio::OrcaLayout::xmlOf(bytesOf(info[0]))), forwarder);
  } catch (const fcio::Problem& problem) {
    throw std::invalid_argument(problem.cause);
  }
  return {};
}

}  // namespace

void initOrcaHeader(Napi::Env env, Napi::Object exports) {
  exports.Set("visitOrcaHeader", Napi::Function::New<guarded<visitOrcaHeader>>(env));
}

}  // namespace daqio::addon
