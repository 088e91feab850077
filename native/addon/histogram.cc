#include "scan/histogram.h"

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/fcio.h"
#include "addon/source_handle.h"
#include "addon/values.h"
#include "scan/scanner.h"

namespace daqio::addon {
namespace {

using scan::Histogram;

Histogram::Binning binningOf(Napi::Object settings) {
  if (const Napi::Value edges = settings.Get("edges"); edges.IsTypedArray()) {
    const auto array = edges.As<Napi::Float64Array>();
    return scan::FixedBinning({array.Data(), array.Data() + array.ElementLength()});
  }
  return scan::AutoBinning(settings.Get("mostBins").As<Napi::Number>().Uint32Value(),
                           settings.Get("finestExponent").As<Napi::Number>().Int32Value());
}

template <class Binning>
Napi::Object describeChannel(Napi::Env env, const Histogram::Key& key, const Histogram::Channel& channel,
                             const Binning& binning) {
  Napi::Float64Array counts = Napi::Float64Array::New(env, binning.bins());
  const std::vector<uint64_t>& cells = channel.counts.cells;
  double* out = counts.Data();
  for (size_t bin = 0, bins = cells.empty() ? 0 : binning.bins(); bin < bins; bin++) {
    out[bin] = static_cast<double>(cells[binning.cellOf(bin)]);
  }
  const auto [streamid, trace, card] = key;
  Napi::Object result = Napi::Object::New(env);
  result.Set("streamid", streamid);
  result.Set("trace_idx", trace);
  result.Set("card_address", card >> 16);
  result.Set("card_channel", card & 0xffff);
  result.Set("counts", counts);
  result.Set("underflow", number(env, channel.counts.underflow));
  result.Set("overflow", number(env, channel.counts.overflow));
  result.Set("nan", number(env, channel.counts.nan));
  result.Set("run_time_nsec", Napi::BigInt::New(env, channel.times.run));
  result.Set("dead_time_nsec", Napi::BigInt::New(env, channel.times.dead));
  return result;
}

// Fills a Histogram from scans, with no row passing through JavaScript. lib/native/histogram.ts documents the calls.
class HistogramHandle : public Wrapped<HistogramHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    using Self = HistogramHandle;
    return DefineClass(
        env, "Histogram",
        {method<&Self::open>("open"), method<&Self::fillAsync>("fillAsync"), method<&Self::offset>("offset"),
         method<&Self::snapshot>("snapshot"), method<&Self::cancel>("cancel"), method<&Self::close>("close")});
  }

  explicit HistogramHandle(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(), [&] {
      const auto settings = info[0].As<Napi::Object>();
      plan_ = planOf(settings);
      plan_.addField("trace_idx");
      plan_.keepsSteps = true;
      options_ = decoderOptionsOf(settings);
      histogram_.emplace(plan_, binningOf(settings));
    });
  }

 private:
  Napi::Value open(const Napi::CallbackInfo& info) {
    background_.requireIdle();
    histogram_->endInput();
    offset_ = 0;
    plan_.file = info[2].As<Napi::Number>().Uint32Value();
    scanner_.emplace(takeWindow(info[0]), options_, plan_, timeoutOf(info[1]));
    return {};
  }

  Napi::Value fillAsync(const Napi::CallbackInfo&) {
    background_.requireIdle();
    if (!scanner_) throw std::logic_error("no input is open");
    return background_.run(Value(), [this] {
      const scan::Chunk* chunk = fill();
      return [this, chunk](Napi::Env env) { return describeStop(env, chunk); };
    });
  }

  // Counts chunks until the input ends, or until a chunk has something that JavaScript must handle.
  const scan::Chunk* fill() {
    while (const scan::Chunk* chunk = scanner_->next(background_.cancelFlag())) {
      const std::lock_guard lock(mutex_);
      histogram_->add(*chunk, scanner_->events());
      offset_ = scanner_->offset();
      if (!chunk->damage.empty() || chunk->outcome == scan::Chunk::Outcome::TimedOut) return chunk;
      io::Wait{0, background_.cancelFlag()}.throwIfCancelled();
    }
    return nullptr;
  }

  Napi::Value describeStop(Napi::Env env, const scan::Chunk* chunk) {
    Napi::Array damage = Napi::Array::New(env);
    for (size_t i = 0; chunk && i < chunk->damage.size(); i++)
      damage[damage.Length()] = toJsError(env, chunk->damage[i]);
    const bool hasTimedOut = chunk && chunk->outcome == scan::Chunk::Outcome::TimedOut;
    Napi::Object result = Napi::Object::New(env);
    result.Set("damage", damage);
    result.Set("isOver", !chunk || hasTimedOut);
    result.Set("heldBytes", number(env, hasTimedOut ? scanner_->heldBytes() : 0));
    result.Set("hasSeenConfig", scanner_->hasSeenConfig());
    return result;
  }

  Napi::Value offset(const Napi::CallbackInfo& info) { return number(info.Env(), offset_); }

  Napi::Value snapshot(const Napi::CallbackInfo& info) {
    const Napi::Env env = info.Env();
    const std::lock_guard lock(mutex_);
    Napi::Array channels = Napi::Array::New(env);
    for (const auto& entry : histogram_->channels()) {
      const auto describe = [&](auto& binning) { return describeChannel(env, entry.first, entry.second, binning); };
      channels[channels.Length()] = std::visit(describe, histogram_->binning());
    }
    Napi::Object result = Napi::Object::New(env);
    result.Set("channels", channels);
    if (const auto* automatic = std::get_if<scan::AutoBinning>(&histogram_->binning())) {
      result.Set("exponent", automatic->exponent());
      result.Set("firstBin", static_cast<double>(automatic->firstBin()));
      result.Set("bins", number(env, automatic->bins()));
    }
    return result;
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  Napi::Value close(const Napi::CallbackInfo&) {
    background_.stop();
    scanner_.reset();
    return {};
  }

  scan::Plan plan_;
  fcio::DecoderOptions options_;
  std::mutex mutex_;  // Guards histogram_, which JavaScript may read while it is being filled.
  std::optional<Histogram> histogram_;
  std::optional<scan::Scanner> scanner_;
  std::atomic<uint64_t> offset_ = 0;
  Background background_;
};

}  // namespace

void initHistogram(Napi::Env env, Napi::Object exports) { exports.Set("Histogram", HistogramHandle::define(env)); }

}  // namespace daqio::addon
