// Turns the settings that lib/native/scan.ts declares into a scan's Plan.

#include "addon/scan_settings.h"

#include "addon/fcio.h"
#include "addon/values.h"

namespace daqio::addon {
namespace {

std::optional<int64_t> optionalIntegerOf(Napi::Value value) {
  if (!value.IsNumber()) return {};
  return std::clamp<int64_t>(value.As<Napi::Number>().Int64Value(), -(int64_t{1} << 53), int64_t{1} << 53);
}

template <class Visit>
void forEachSetting(Napi::Value list, Visit visit) {
  if (!list.IsArray()) return;
  const auto array = list.As<Napi::Array>();
  for (uint32_t i = 0; i < array.Length(); i++) visit(array.Get(i));
}

scan::Condition conditionOf(Napi::Object settings) {
  scan::Condition condition{scan::Field::named(settings.Get("field").As<Napi::String>().Utf8Value()), 0, 0};
  if (condition.field == scan::Field::Waveform) throw std::out_of_range("there can be no condition on waveform");
  if (scan::infoOf(condition.field).type == scan::ValueType::Int64) {
    bool isLossless;
    condition.exactLow = settings.Get("low").As<Napi::BigInt>().Int64Value(&isLossless);
    condition.exactHigh = settings.Get("high").As<Napi::BigInt>().Int64Value(&isLossless);
  } else {
    condition.low = settings.Get("low").As<Napi::Number>();
    condition.high = settings.Get("high").As<Napi::Number>();
  }
  return condition;
}

}  // namespace

uint64_t countOr(Napi::Value value, uint64_t otherwise) {
  const double number = value.IsNumber() ? value.As<Napi::Number>().DoubleValue() : -1;
  return number >= 0 && number < 0x1p63 ? static_cast<uint64_t>(number) : otherwise;
}

scan::PulseParameters pulseParametersOf(Napi::Object settings) {
  const auto integer = [&](const char* name) { return optionalIntegerOf(settings.Get(name)); };
  scan::PulseParameters parameters;
  if (const auto streamid = integer("streamid")) parameters.streamid = static_cast<int32_t>(*streamid);
  parameters.subtractsMean = settings.Get("subtractsMean").ToBoolean();
  parameters.baselineSamples = integer("baselineSamples");
  parameters.rise = integer("rise");
  parameters.flat = integer("flat");
  parameters.pickoff = integer("pickoff");
  parameters.tailStart = integer("tailStart");
  parameters.chargeStart = integer("chargeStart");
  parameters.chargeEnd = integer("chargeEnd");
  parameters.forSamples = integer("forSamples");
  parameters.forTraces = integer("forTraces");
  parameters.forAdcBits = integer("forAdcBits");
  parameters.decay = settings.Get("decay").As<Napi::Number>();
  const auto decays = settings.Get("decayByTrace").As<Napi::Float64Array>();
  parameters.decayByTrace.assign(decays.Data(), decays.Data() + decays.ElementLength());
  return parameters;
}

scan::Plan planOf(Napi::Object settings) {
  scan::Plan plan;
  forEachSetting(settings.Get("fields"), [&](Napi::Value name) { plan.addField(name.As<Napi::String>().Utf8Value()); });
  forEachSetting(settings.Get("conditions"), [&](Napi::Value condition) {
    plan.conditions.push_back(conditionOf(condition.As<Napi::Object>()));
    plan.addField(scan::infoOf(plan.conditions.back().field).name);
  });
  const Napi::Value pulse = settings.Get("nativePulse"), channels = settings.Get("channels");
  if (plan.needsPulse() && !pulse.IsArray()) throw std::logic_error("the pulse parameters have not been settled");
  forEachSetting(pulse,
                 [&](Napi::Value stream) { plan.pulse.push_back(pulseParametersOf(stream.As<Napi::Object>())); });
  plan.selectsChannels = channels.IsArray();
  forEachSetting(channels, [&](Napi::Value trace) { plan.channels.set(trace.As<Napi::Number>().Uint32Value()); });
  plan.file = static_cast<uint32_t>(countOr(settings.Get("file"), 0));
  plan.firstEvent = countOr(settings.Get("firstEvent"), plan.firstEvent);
  plan.endEvent = countOr(settings.Get("endEvent"), plan.endEvent);
  plan.baselineSamples = static_cast<uint32_t>(countOr(settings.Get("baselineSamples"), 0));
  plan.threads = static_cast<unsigned>(std::min<uint64_t>(countOr(settings.Get("threads"), 1), 1024));
  plan.chunkBytes = countOr(settings.Get("chunkBytes"), 0);
  plan.kernels = &scan::kernelsNamed(settings.Get("kernel").As<Napi::String>().Utf8Value());
  return plan;
}

}  // namespace daqio::addon
