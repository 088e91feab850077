#pragma once

// Until late 2024, ORCA wrote FlashCam data in packets of its own: a config packet for each listener, and a waveform
// packet for each trace (docs/formats/orca-flashcam.md). They are presented as FCIO records, with no copy:
//
// - A config packet is a Config. Its stream is the listener, whose id (the fcid) is also the Config's streamid.
// - The waveform packets of one event follow each other, and together are one SparseEvent. Each packet holds a row as
//   FCIO has it, so the rows are evenly spaced. Only the trace list is not in the file: it is in Record::traceList.
// - Where a waveform packet does not fit its stream's Config, or no config packet came, a Config that does fit is
//   given first. That record is derived from the header and the packet, and has a size of 0.
//
// Such records have Record::isEarlier set. Their bytes are not FCIO; appendAsFcio() translates them.

#include "fcio/orca.h"

namespace daqio::fcio {

// The latest Config of each stream.
class StreamConfigs {
 public:
  virtual const Config* configOf(uint32_t stream) const = 0;

 protected:
  ~StreamConfigs() = default;
};

// Parses what starts with an earlier packet. Returns as the calls of Frames do.
template <class Input>
bool parseEarlierPackets(Input& input, Ending ending, const OrcaLayout& layout, const StreamConfigs& configs,
                         Record& record, Need& need);

// The first offset below `count` at which an earlier packet seems to start, or else `count`.
size_t findEarlierPacket(const OrcaLayout& layout, Bytes bytes, size_t count);

// Appends the FCIO record that stands for `record`, whose own bytes are `bytes`.
void appendAsFcio(const Record& record, Bytes bytes, std::vector<uint8_t>& out);

}  // namespace daqio::fcio
