#include <daqio/stage.h>

#include <string>

using daqio::user::Frame;

// Takes waveforms of 16-bit samples, and sends the position and height of each peak that reaches a threshold.
class PeakFinder : public daqio::user::Stage {
 public:
  explicit PeakFinder(const std::string& threshold) : threshold_(std::stoul(threshold)) {}

  void acceptFrame(const Frame& waveform) override {
    if (waveform.size % 2 != 0) throw std::runtime_error("a waveform must have an even number of bytes");
    Peak peak{0, 0};
    for (uint32_t i = 0; i < waveform.size / 2; i++) {
      const auto sample = waveform.read<uint16_t>(2 * i);
      if (sample > peak.height) peak = {i, sample};
    }
    if (peak.height < threshold_) {
      rejected_++;
      return;
    }
    Frame result(&peak, sizeof peak);
    result.channel = waveform.channel;
    sendFrame(result);
  }

  std::string command(const std::string& request) override {
    return request == "rejected" ? std::to_string(rejected_) : Stage::command(request);
  }

 private:
  struct Peak {
    uint32_t position, height;
  };

  unsigned long threshold_;
  uint64_t rejected_ = 0;
};

DAQIO_STAGE(PeakFinder)
