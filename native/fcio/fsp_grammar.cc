// The frames of the software trigger's records. lib/fcio/records/fsp-layout.ts names the values in them.

#include <span>

#include "fcio/grammar.h"

namespace daqio::fcio {
namespace {

struct Rule {
  enum Kind { Fixed, Array, SameCount };  // SameCount: an array with as many items as the one before
  const char* name;
  Kind kind;
  uint32_t bytes;  // of the frame, or of an item
};

constexpr Rule fixed(const char* name, uint32_t bytes = 4) { return {name, Rule::Fixed, bytes}; }
constexpr Rule array(const char* name, uint32_t bytes = 4) { return {name, Rule::Array, bytes}; }
constexpr Rule sameCount(const char* name, uint32_t bytes = 4) { return {name, Rule::SameCount, bytes}; }

// clang-format off
constexpr Rule kConfigRules[] = {
    fixed("hwm_min_multiplicity"), array("hwm_prescale_ratio"), fixed("wps_prescale_ratio"),
    fixed("wps_coincident_sum_threshold"), fixed("wps_sum_threshold"), fixed("wps_prescale_rate"),
    array("hwm_prescale_rate"), fixed("enabled_flags", 24),
    fixed("pre_trigger_window", 8), fixed("pre_trigger_window", 8),
    fixed("post_trigger_window", 8), fixed("post_trigger_window", 8),
    fixed("wps_ref_flags_hwm", 8), fixed("wps_ref_flags_ct", 8), fixed("wps_ref_flags_wps", 8),
    array("wps_ref_map_idx"),
    fixed("max_states"), fixed("buffer_window", 8), fixed("buffer_window", 8),
    fixed("hwm format"), array("hwm map"), array("hwm enabled"), array("hwm label", 8),
    array("fpga_energy_threshold_adc", 2),
    fixed("ct format"), array("ct map"), array("ct enabled"), array("ct label", 8), array("ct thresholds", 2),
    fixed("wps format"), array("wps map"), array("wps enabled"), array("wps label", 8),
    fixed("apply_gain_scaling"), fixed("sum_window_size"), fixed("sum_window_start_sample"),
    fixed("sum_window_stop_sample"), fixed("sub_event_sum_threshold"),
    array("gains"), array("wps thresholds"), array("lowpass"), array("shaping_widths"),
    fixed("dsp_max_margin_front"), fixed("dsp_max_margin_back"),
    array("dsp_margin_front"), array("dsp_margin_back"), array("dsp_start_sample"), array("dsp_stop_sample"),
};

constexpr Rule kEventRules[] = {
    fixed("write_flags", 24), fixed("proc_flags", 32), fixed("obs.evt"), fixed("obs.hwm", 12), fixed("obs.wps", 20),
    array("obs.ct.trace_idx"), sameCount("obs.ct.max", 2),
    array("sub_event_list.start"), sameCount("sub_event_list.stop"), sameCount("sub_event_list.wps_max"),
};
// clang-format on

constexpr Rule kOptionalEventRules[] = {array("obs.ps", 2)};
constexpr Rule kStatusRules[] = {fixed("stats", 112)};

template <class Input>
bool follow(std::span<const Rule> rules, Frames<Input>& frames, Record& record) {
  uint32_t count = 0;
  for (const Rule& rule : rules) {
    Frame& frame = record.frames.emplace_back();
    if (!(rule.kind == Rule::Fixed   ? frames.fixed(rule.name, rule.bytes, frame)
          : rule.kind == Rule::Array ? frames.array(rule.name, rule.bytes, frame)
                                     : frames.exact(rule.name, count * rule.bytes, frame))) {
      return false;
    }
    count = frame.size / rule.bytes;
    record.hasEmptyField |= rule.kind == Rule::Fixed && frame.size == 0;
  }
  return true;
}

}  // namespace

template <class Input>
bool parseFsp(Frames<Input>& frames, Record& record) {
  record.frames.clear();
  if (record.tag == kFspConfig) return follow(kConfigRules, frames, record);
  if (record.tag == kFspStatus) return follow(kStatusRules, frames, record);
  if (!follow(kEventRules, frames, record)) return false;
  bool isThere = false;
  return frames.optional(isThere) && (!isThere || follow(kOptionalEventRules, frames, record));
}

template bool parseFsp(Frames<HeldInput>&, Record&);
template bool parseFsp(Frames<FileInput>&, Record&);

}  // namespace daqio::fcio
