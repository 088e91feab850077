#include "capi/orca_source.h"

#include <map>

#include "capi/protocol_header.h"
#include "fcio/reader.h"

namespace daqio::capi {
namespace {

constexpr auto kFcioHeader = protocolHeader(fcio::kProtocolName);

class OrcaSource final : public io::Source {
 public:
  explicit OrcaSource(std::unique_ptr<io::Window> file)
      : Source(file->source().name()), reader_(std::move(file), {.parser = {.checksMeaning = false}}) {}

  io::ReadResult read(MutableBytes into, io::Wait wait) override {
    while (config_.empty() && record_.empty()) {
      const fcio::Outcome outcome = reader_.next(parsed_, wait);
      if (outcome != fcio::Outcome::Record) return {outcome == fcio::Outcome::End ? io::Flow::End : io::Flow::Timeout};
      take(parsed_.tag);
    }
    Bytes& pending = config_.empty() ? record_ : config_;
    const size_t count = std::min(into.size(), pending.size());
    copyBytes(into.data(), pending.first(count));
    pending = pending.subspan(count);
    return {io::Flow::Data, count};
  }

  bool isStream() const override { return reader_.window().source().isStream(); }
  bool endedEarly() const override { return reader_.truncation().has_value(); }

 private:
  void take(int32_t tag) {
    if (tag < 0 && tag != fcio::kProtocolHeader && tag != fcio::kLateFrames) return;
    record_ = reader_.bytes();
    size_t knownSize = parsed_.knownSize;
    if (parsed_.isEarlier) {
      translated_.clear();
      fcio::appendAsFcio(parsed_, record_, translated_);
      record_ = translated_;
      knownSize = translated_.size();
      // These packets have no protocol header. The first of them is always a Config.
      if (!hasStarted_) config_ = kFcioHeader;
    }
    hasStarted_ = true;
    // An FSPConfig stands before its stream's Config.
    if (tag < 0 || tag == fcio::kFspConfig) return;
    const size_t stream = reader_.decoder().parser().streamIndex();
    if (tag == fcio::kConfig) {
      configs_[stream].assign(record_.begin(), record_.begin() + static_cast<ptrdiff_t>(knownSize));
    } else if (stream != stream_) {
      config_ = configs_[stream];
    }
    stream_ = stream;
  }

  fcio::Reader reader_;
  fcio::Record parsed_;
  std::map<size_t, std::vector<uint8_t>> configs_;
  size_t stream_ = 0;
  bool hasStarted_ = false;
  std::vector<uint8_t> translated_;  // the FCIO record that stands for packets from before 2025
  Bytes config_, record_;            // still to be given, in this order
};

}  // namespace

std::unique_ptr<io::Source> orcaSource(std::unique_ptr<io::Window> file) {
  return std::make_unique<OrcaSource>(std::move(file));
}

}  // namespace daqio::capi
