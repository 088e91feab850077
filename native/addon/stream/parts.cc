#include "addon/stream/parts.h"

#include "addon/fcio.h"
#include "addon/source_handle.h"
#include "addon/stream/fcio_player.h"
#include "addon/values.h"
#include "rogue/stream/batch_stages.h"
#include "rogue/stream/combiner.h"
#include "rogue/stream/fifo.h"
#include "rogue/stream/filter.h"
#include "rogue/stream/players.h"
#include "rogue/stream/rate_drop.h"
#include "rogue/stream/user_stage.h"

namespace daqio::addon {
namespace {

using namespace stream;

template <class T, class... Arguments>
Parts stage(Arguments&&... arguments) {
  const auto made = std::make_shared<T>(std::forward<Arguments>(arguments)...);
  return {made, made};
}

}  // namespace

Parts makeParts(const std::shared_ptr<Hub>& hub, uint32_t id, Napi::Object recipe) {
  const auto text = [&](const char* key) { return recipe.Get(key).As<Napi::String>().Utf8Value(); };
  const auto real = [&](const char* key) { return recipe.Get(key).As<Napi::Number>().DoubleValue(); };
  const auto size = [&](const char* key) { return static_cast<size_t>(real(key)); };
  const auto byte = [&](const char* key) { return static_cast<uint8_t>(size(key)); };
  const auto flag = [&](const char* key) { return recipe.Get(key).As<Napi::Boolean>().Value(); };
  const auto ring = [hub, id] { hub->ring(id); };

  const std::string kind = text("kind");
  if (kind == "slave") return {std::make_shared<Slave>()};
  if (kind == "channel") {
    return {std::make_shared<StreamWriter::Channel>(writerOf(recipe.Get("writer")), byte("channel"))};
  }
  if (kind == "replay") {
    const auto replay = std::make_shared<Replay>(hub->levels, ring);
    return {nullptr, replay, replay};
  }
  if (kind == "fifo") {
    return stage<Fifo>(Fifo::Settings{size("maxDepth"), size("trimSize"), id}, hub->levels, ring);
  }
  if (kind == "filter") return stage<Filter>(flag("dropErrors"), byte("channel"));
  if (kind == "rateDrop") return stage<RateDrop>(flag("period"), real("value"));
  if (kind == "splitterV1") return stage<Splitter>(rogue::Layout::V1);
  if (kind == "splitterV2") return stage<Splitter>(rogue::Layout::V2);
  if (kind == "inverterV1") return stage<Inverter>();
  if (kind == "combinerV1") return stage<Combiner>(byte("widthCode"));
  if (kind == "combinerV2") return stage<Combiner>(std::nullopt);
  if (kind == "user") return stage<UserStage>(UserStage::load(text("path")), text("path"), text("options"));
  throw std::invalid_argument("there is no stage '" + kind + "'");
}

Replay::Player makePlayer(Napi::Value source, Napi::Object settings) {
  const auto input = std::make_shared<Input>();
  input->compression = compressionOf(settings.Get("compression"));
  input->timeoutMs = timeoutOf(settings.Get("timeout"));
  input->strict = settings.Get("strict").ToBoolean();
  input->recover = settings.Get("recover").ToBoolean();
  if (source.IsString()) {
    input->peer = io::Peer::parse(source.As<Napi::String>());
    input->openUnlessTcp();
  } else {
    input->window = takeWindow(source);
    if (const io::Source& open = input->window->source(); !open.isStream()) input->peer.name = open.name();
  }
  if (!settings.Get("fcio").IsObject()) return [input](Replay::Output& output) { playRogue(*input, output); };
  const auto format = settings.Get("fcio").As<Napi::Object>();
  fcio::DecoderOptions options = decoderOptionsOf(format);
  options.recovers = input->recover;
  const auto lastConfig = static_cast<uint16_t>(format.Get("lastConfig").As<Napi::Number>().Uint32Value());
  return [=](Replay::Output& output) { playFcio(*input, options, lastConfig, output); };
}

}  // namespace daqio::addon
