#include "addon/stream/fcio_player.h"

#include "fcio/reader.h"

namespace daqio::addon {
namespace {

using namespace stream;

class FcioPlayer {
 public:
  FcioPlayer(Input& input, const fcio::DecoderOptions& options, uint16_t lastConfig, Replay::Output& output)
      : input_(input),
        output_(output),
        reader_(std::move(input.window), options),
        streamid_(options.parser.streamid),
        lastConfig_(lastConfig) {}

  void play() {
    do {
      while (reader_.nextHeld(record_)) send();
      output_.flush();
    } while (fill());
    if (reader_.truncation() && input_.strict) throw *reader_.truncation();
    if (reader_.truncation()) output_.reportDamage(*reader_.truncation());
    if (streamid_ && configs_.empty()) {
      throw std::out_of_range("streamid must be that of a stream in " + reader_.decoder().name() + ", but is " +
                              std::to_string(*streamid_));
    }
  }

 private:
  bool fill() {
    const fcio::Outcome outcome = reader_.fill(output_.wait(input_.timeoutMs));
    if (outcome != fcio::Outcome::Timeout) return outcome == fcio::Outcome::Record;
    const io::Source& source = reader_.window().source();
    if (source.isStream() || input_.timeoutMs == 0) throw silence(source);
    input_.timeoutMs = 0;  // The file has stopped growing, so the next read treats its end as final.
    return true;
  }

  void send() {
    const fcio::Parser& parser = reader_.decoder().parser();
    const int32_t tag = record_.tag;
    if (tag == fcio::kLost) {
      if (const auto lost = reader_.decoder().lostRange()) output_.reportDamage(*lost);
    }
    const bool isOfStream = tag > 0 || tag == fcio::kProtocolHeader || tag == fcio::kLateFrames;
    if (!isOfStream || !parser.isSelected(tag)) return;
    const size_t stream = parser.streamIndex();
    if (tag == fcio::kConfig) adoptConfig(stream);
    const uint16_t config = stream < configs_.size() ? configs_[stream] : 0;
    output_.send(Frame(reader_.bytes(), {config, 0, static_cast<uint8_t>(std::clamp(tag, 0, 255))}));
  }

  void adoptConfig(size_t stream) {
    if (++lastConfig_ == 0) lastConfig_ = 1;
    configs_.resize(std::max(configs_.size(), stream + 1));
    configs_[stream] = lastConfig_;
    output_.shareContext(Frame(reader_.bytes(), {lastConfig_}));
  }

  Input& input_;
  Replay::Output& output_;
  fcio::Reader reader_;
  fcio::Record record_;
  const std::optional<int32_t> streamid_;
  uint16_t lastConfig_;
  std::vector<uint16_t> configs_;  // The number of each stream's current Config, or 0 if it has none.
};

}  // namespace

void playFcio(Input& input, const fcio::DecoderOptions& options, uint16_t lastConfig, Replay::Output& output) {
  input.open(output.wait(input.timeoutMs));
  FcioPlayer(input, options, lastConfig, output).play();
}

}  // namespace daqio::addon
