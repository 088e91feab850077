#include "addon/chunks/read_recipe.h"

#include <stdexcept>

#include "addon/values.h"
#include "scan/codecs/codecs.h"

namespace daqio::addon::chunks {
namespace {

void requireValidRecipe(bool isValid) {
  if (!isValid) throw std::out_of_range("the recipe of a table is not valid");
}

size_t sizeIn(Napi::Object object, const char* name) { return object.Get(name).As<Napi::Number>().Uint32Value(); }
std::string textIn(Napi::Object object, const char* name) { return object.Get(name).As<Napi::String>(); }

template <class Read>
auto listIn(Napi::Object object, const char* name, Read read) {
  const auto array = object.Get(name).As<Napi::Array>();
  std::vector<decltype(read(object))> list;
  for (uint32_t i = 0; i < array.Length(); i++) list.push_back(read(array.Get(i).As<Napi::Object>()));
  return list;
}

Slice sliceIn(const Recipe& recipe, Napi::Object parent, const char* name) {
  const auto object = parent.Get(name).As<Napi::Object>();
  const Slice slice{sizeIn(object, "offset"), sizeIn(object, "count"),
                    scan::codecs::numberTypeNamed(textIn(object, "type"))};
  const size_t end = recipe.recordBytes + (slice.offset < recipe.recordBytes ? 0 : recipe.resultBytes);
  requireValidRecipe(slice.offset + slice.bytes() <= end);
  return slice;
}

size_t counterIn(const Recipe& recipe, Napi::Object object) {
  const size_t counter = sizeIn(object, "counter");
  requireValidRecipe(counter < recipe.wrapCounts.size());
  return counter;
}

Step readStep(const Recipe& recipe, Napi::Object object) {
  const std::string name = textIn(object, "kind");
  const Slice input = sliceIn(recipe, object, "input"), output = sliceIn(recipe, object, "output");
  requireValidRecipe(output.offset >= recipe.recordBytes && (output.offset - recipe.recordBytes) % 8 == 0);
  if (name == "cast") {
    requireValidRecipe(input.count == output.count);
    return {Step::Kind::Cast,         input, output, 0, scan::codecs::castBetween(input.type, output.type),
            counterIn(recipe, object)};
  }
  const double parameter = object.Get("parameter").As<Napi::Number>();
  if (name == "constant") {
    requireValidRecipe(output.bytes() == sizeof parameter);
    return {Step::Kind::Constant, input, output, parameter, nullptr, 0};
  }
  requireValidRecipe(input.type == NumberType::U16 || input.type == NumberType::F32);
  requireValidRecipe(output.type == NumberType::F32 && output.count >= 2);
  return {name == "presum" ? Step::Kind::Presum : Step::Kind::Saturation, input, output, parameter, nullptr, 0};
}

Filters::Compression chunkCompressionNamed(const std::string& name) {
  using Kind = Filters::Compression;
  return name == "gzip" ? Kind::Gzip : name == "zstd" ? Kind::Zstd : name == "lzf" ? Kind::Lzf : Kind::None;
}

Column readColumn(const Recipe& recipe, Napi::Object object) {
  Column column{};
  column.source = sliceIn(recipe, object, "source");
  const NumberType type = scan::codecs::numberTypeNamed(textIn(object, "type"));
  if (type != column.source.type) column.cast = scan::codecs::castBetween(column.source.type, type);
  column.counter = counterIn(recipe, object);
  column.itemBytes = sizeIn(object, "itemBytes");
  if (!object.Get("width").IsUndefined()) column.width = sizeIn(object, "width");
  column.chunkWidth = sizeIn(object, "chunkWidth");
  column.leastChunkRows = sizeIn(object, "leastChunkRows");
  column.filters = {object.Get("shuffle").As<Napi::Boolean>(), chunkCompressionNamed(textIn(object, "compression")),
                    object.Get("level").As<Napi::Number>()};
  column.bytes = column.itemBytes * column.width.value_or(1);
  requireValidRecipe(column.itemBytes > 0 && column.chunkWidth > 0 && column.leastChunkRows > 0);
  requireValidRecipe(!column.cast || column.source.count * scan::codecs::sizeOf(type) == column.bytes);
  return column;
}

Encoding readEncoding(const Recipe& recipe, Napi::Object object) {
  const bool isRadware = textIn(object, "codec") == "radware_sigcompress";
  const Slice input = sliceIn(recipe, object, "input");
  requireValidRecipe(!isRadware || input.count <= scan::codecs::kMostRadwareSamples);
  return {isRadware ? Encoding::Codec::Radware : Encoding::Codec::Uleb128, input,
          object.Get("shift").As<Napi::Number>(), textIn(object, "place")};
}

Group readGroup(const Recipe& recipe, Napi::Object object) {
  Group group{listIn(object, "columns", [&](Napi::Object column) { return readColumn(recipe, column); }), 0,
              sizeIn(object, "chunkRows"), std::nullopt};
  requireValidRecipe(!group.columns.empty() && group.chunkRows > 0);
  for (Column& column : group.columns) column.offset = (group.rowBytes += column.bytes) - column.bytes;
  const Napi::Value encoding = object.Get("encoding");
  if (!encoding.IsUndefined()) group.encoding = readEncoding(recipe, encoding.As<Napi::Object>());
  return group;
}

}  // namespace

std::unique_ptr<Recipe> readRecipe(Napi::Object description) {
  auto recipe = std::make_unique<Recipe>();
  recipe->recordBytes = sizeIn(description, "recordBytes");
  recipe->resultBytes = sizeIn(description, "resultBytes");
  recipe->wrapCounts = std::vector<std::atomic<uint64_t>>(sizeIn(description, "counters"));
  recipe->steps = listIn(description, "steps", [&](Napi::Object step) { return readStep(*recipe, step); });
  recipe->groups = listIn(description, "groups", [&](Napi::Object group) { return readGroup(*recipe, group); });
  const std::vector<Group>& groups = recipe->groups;
  for (size_t i = 0; i < groups.size(); i++) {
    if (!groups[i].encoding) continue;
    requireValidRecipe(groups[i].rowBytes == 1 && i + 1 < groups.size() && groups[i + 1].rowBytes == 4);
  }
  return recipe;
}

}  // namespace daqio::addon::chunks
