#include "addon/chunks/row_maker.h"

#include <stdexcept>

#include "scan/codecs/codecs.h"
#include "scan/codecs/processors.h"

namespace daqio::addon::chunks {
namespace {

namespace codecs = scan::codecs;

[[noreturn]] void refuseSample(const Encoding& encoding, const uint8_t* samples, size_t index, int64_t least,
                               int64_t most) {
  const std::string value = codecs::visitNumberType(encoding.input.type, [&]<class Sample>(Sample) {
    return std::to_string(load<Sample>(samples + index * sizeof(Sample)));
  });
  throw std::out_of_range(encoding.place + ": this codec holds values from " + std::to_string(least) + " to " +
                          std::to_string(most) + ", but sample " + std::to_string(index) + " of a waveform is " +
                          value);
}

}  // namespace

void RowMaker::make(const Recipe& recipe, const uint8_t* record) {
  recipe_ = &recipe;
  record_ = record;
  results_.room(recipe.resultBytes);
  for (const Step& step : recipe.steps) run(step);
  for (size_t i = 0; i < recipe.groups.size(); i += recipe.groups[i].encoding ? 2 : 1) {
    const Group& group = recipe.groups[i];
    made_.push_back(group.encoding ? encode(*group.encoding) : rowOf(group));
  }
}

void RowMaker::clear() {
  made_.clear();
  bytes_.clear();
}

const uint8_t* RowMaker::at(const Slice& slice) const {
  const size_t recordBytes = recipe_->recordBytes;
  return slice.offset < recordBytes ? record_ + slice.offset : results_.data() + (slice.offset - recordBytes);
}

void RowMaker::countWraps(size_t counter, size_t wrapped) const {
  if (wrapped > 0) recipe_->wrapCounts[counter].fetch_add(wrapped, std::memory_order_relaxed);
}

void RowMaker::run(const Step& step) {
  const Slice& input = step.input;
  uint8_t* output = results_.data() + (step.output.offset - recipe_->recordBytes);
  float* numbers = reinterpret_cast<float*>(output);
  switch (step.kind) {
    case Step::Kind::Constant:
      return store(output, step.parameter);
    case Step::Kind::Cast:
      return countWraps(step.counter, step.cast(at(input), output, input.count));
    case Step::Kind::Presum: {
      const size_t sums = step.output.count - 1, rate = input.count / sums;
      numbers[0] = static_cast<float>(rate);
      return codecs::presum(input.type, at(input), rate, step.parameter != 0, {numbers + 1, sums});
    }
    case Step::Kind::Saturation:
      numbers[0] = static_cast<float>(codecs::countEqual(input.type, at(input), input.count, 0));
      numbers[1] = static_cast<float>(codecs::countEqual(input.type, at(input), input.count, step.parameter));
  }
}

RowMaker::Rows RowMaker::rowOf(const Group& group) {
  const Column& first = group.columns[0];
  // Plain waveforms are most of the bytes, and need no copy here.
  if (group.columns.size() == 1 && !first.cast && first.source.offset < recipe_->recordBytes) {
    return {at(first.source), 0, 1};
  }
  uint8_t* row = bytes_.room(group.rowBytes);
  for (const Column& column : group.columns) {
    const uint8_t* source = at(column.source);
    if (column.cast)
      countWraps(column.counter, column.cast(source, row + column.offset, column.source.count));
    else
      copyBytes(row + column.offset, {source, column.bytes});
  }
  return {nullptr, bytes_.keep(group.rowBytes), 1};
}

RowMaker::Rows RowMaker::encode(const Encoding& encoding) {
  const auto [offset, count, type] = encoding.input;
  const uint8_t* samples = at(encoding.input);
  size_t bytes;
  if (encoding.codec == Encoding::Codec::Radware) {
    shorts_.resize(count);
    const int64_t shift = encoding.shift;
    const size_t fitting = codecs::shiftInto(type, samples, count, encoding.shift, shorts_.data());
    if (fitting < count) refuseSample(encoding, samples, fitting, INT16_MIN - shift, INT16_MAX - shift);
    bytes = codecs::encodeRadware(shorts_, bytes_.room(codecs::radwareBound(count)));
  } else {
    integers_.resize(count);
    const codecs::Cast cast = codecs::castBetween(type, NumberType::I32);
    uint8_t* integers = reinterpret_cast<uint8_t*>(integers_.data());
    if (cast(samples, integers, count) > 0) {
      size_t fitting = 0;
      while (cast(samples + fitting * codecs::sizeOf(type), integers, 1) == 0) fitting++;
      refuseSample(encoding, samples, fitting, INT32_MIN, INT32_MAX);
    }
    bytes = codecs::encodeUleb128(integers_, bytes_.room(codecs::uleb128Bound(count)));
  }
  return {nullptr, bytes_.keep(bytes), bytes};
}

}  // namespace daqio::addon::chunks
