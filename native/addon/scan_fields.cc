// Gives JavaScript the table of fields, and the pulse of one waveform. lib/native/scan.ts documents both.

#include "addon/errors.h"
#include "addon/scan_settings.h"
#include "addon/values.h"
#include "scan/row_inputs.h"

namespace daqio::addon {
namespace {

Napi::Object describeScanField(Napi::Env env, const scan::FieldInfo& info) {
  Napi::Array parameters = Napi::Array::New(env);
  for (size_t bit = 0; bit < std::size(scan::Uses::kNames); bit++) {
    if (info.pulseParameters >> bit & 1) parameters[parameters.Length()] = scan::Uses::kNames[bit];
  }
  Napi::Object field = Napi::Object::New(env);
  field.Set("name", std::string(info.name));
  field.Set("type", scan::withType(info.type, []<class T>(T) {
              const char* kind = std::is_floating_point_v<T> ? "Float"
                                 : sizeof(T) == 8            ? "BigInt"
                                 : std::is_signed_v<T>       ? "Int"
                                                             : "Uint";
              return kind + std::to_string(8 * sizeof(T)) + "Array";
            }));
  field.Set("pulseParameters", parameters);
  return field;
}

// The members of a Config that signal processing looks at.
fcio::Config waveformConfigOf(int32_t samples, int32_t adcBits) {
  fcio::Config config;
  config.eventsamples = samples;
  config.adcbits = adcBits;
  return config;
}

Napi::Value requirePulseFit(const Napi::CallbackInfo& info) {
  pulseParametersOf(info[0].As<Napi::Object>())
      .requireFit(waveformConfigOf(info[1].As<Napi::Number>(), 0), info[2].As<Napi::String>());
  return {};
}

Napi::Value analysePulse(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const auto trace = info[1].As<Napi::Object>();
  const scan::PulseParameters parameters = pulseParametersOf(info[2].As<Napi::Object>());
  const int32_t adcBits = trace.Get("adcbits").As<Napi::Number>();
  const double fpgaBaseline = trace.Get("fpga_baseline").As<Napi::Number>();
  const uint32_t index = trace.Get("trace_idx").As<Napi::Number>();
  const Bytes samples = bytesOf(info[0]);
  const size_t count = samples.size() / 2;
  if (count == 0 || count > 32768) throw std::out_of_range("a waveform must have from 1 to 32768 samples");
  const fcio::Config config = waveformConfigOf(static_cast<int32_t>(count), adcBits);
  parameters.requireFit(config, "this trace");

  scan::Pulse pulse(scan::kernelsNamed(""));
  pulse.configure(parameters, config);
  pulse.moveTo(samples.data(), fpgaBaseline, index);
  Napi::Float64Array poleZero = Napi::Float64Array::New(env, count), trapezoid = Napi::Float64Array::New(env, count);
  for (size_t i = 0; i < count; i++) {
    poleZero[i] = pulse.corrected(static_cast<int32_t>(i));
    trapezoid[i] = pulse.trapezoid(static_cast<int32_t>(i));
  }
  // All values are taken before any property is set, since a setter could free the samples.
  std::vector<std::pair<std::string, double>> values;
  for (const scan::FieldInfo& field : scan::allFields()) {
    if (field.ofPulse) values.emplace_back(field.name, field.ofPulse(pulse));
  }
  Napi::Object result = Napi::Object::New(env), named = Napi::Object::New(env);
  for (const auto& [name, value] : values) named.Set(name, value);
  result.Set("pole_zero", poleZero);
  result.Set("trapezoid", trapezoid);
  result.Set("values", named);
  return result;
}

}  // namespace

void initScanFields(Napi::Env env, Napi::Object exports) {
  Napi::Array fields = Napi::Array::New(env);
  for (const scan::FieldInfo& info : scan::allFields()) fields[fields.Length()] = describeScanField(env, info);
  exports.Set("scanFields", fields);
  exports.Set("requirePulseFit", Napi::Function::New(env, guarded<requirePulseFit>));
  exports.Set("analysePulse", Napi::Function::New(env, guarded<analysePulse>));
}

}  // namespace daqio::addon
