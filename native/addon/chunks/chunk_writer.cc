#include "addon/chunks/chunk_writer.h"
#include "addon/background.h"
#include "addon/chunks/read_recipe.h"
#include "addon/chunks/store.h"
#include "addon/errors.h"
#include "addon/values.h"

namespace daqio::addon::chunks {
namespace {

// lib/native/chunks.ts documents the calls. JavaScript fills one batch while the store's threads work on the other.
class ChunkWriter : public Wrapped<ChunkWriter> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "ChunkWriter",
                       {method<&ChunkWriter::addFile>("addFile"), method<&ChunkWriter::addRecipe>("addRecipe"),
                        method<&ChunkWriter::addTable>("addTable"), method<&ChunkWriter::addRecords>("addRecords"),
                        method<&ChunkWriter::addTraces>("addTraces"), method<&ChunkWriter::storeAsync>("storeAsync"),
                        method<&ChunkWriter::finishAsync>("finishAsync"), method<&ChunkWriter::close>("close")});
  }

  explicit ChunkWriter(const Napi::CallbackInfo& info) : Wrapped(info) {
    guard(info.Env(),
          [&] { store_ = std::make_unique<Store>(std::max<size_t>(sizeOf(info[0]), 1), background_.cancelFlag()); });
  }

 private:
  static size_t sizeOf(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }

  void requireOpen() const {
    if (!isOpen_) throw std::logic_error("it has been closed");
  }

  Napi::Value addFile(const Napi::CallbackInfo& info) {
    requireOpen();
    files_.push_back(std::make_unique<ChunkFile>(sizeOf(info[0]), info[1].As<Napi::String>(), sizeOf(info[2])));
    return number(Env(), files_.size() - 1);
  }

  Napi::Value addRecipe(const Napi::CallbackInfo& info) {
    requireOpen();
    recipes_.push_back(readRecipe(info[0].As<Napi::Object>()));
    return number(Env(), recipes_.size() - 1);
  }

  Napi::Value addTable(const Napi::CallbackInfo& info) {
    requireOpen();
    tables_.push_back(std::make_unique<Table>(*recipes_.at(sizeOf(info[0])), *files_.at(sizeOf(info[1]))));
    return number(Env(), tables_.size() - 1);
  }

  Napi::Value addRecords(const Napi::CallbackInfo& info) {
    requireOpen();
    Table* table = tables_.at(sizeOf(info[0])).get();
    const Bytes records = bytesOf(info[1]);
    const size_t count = sizeOf(info[2]), recordBytes = table->recipe->recordBytes;
    if (count * recordBytes > records.size()) throw std::out_of_range("the records are shorter than their count");
    const size_t first = filling_.bytes.append(records.first(count * recordBytes));
    for (size_t i = 0; i < count; i++) filling_.records.push_back({table, first + i * recordBytes});
    return batchBytes();
  }

  Napi::Value addTraces(const Napi::CallbackInfo& info) {
    requireOpen();
    const Bytes rows = bytesOf(info[0]), block = bytesOf(info[3]);
    const size_t rowBytes = sizeOf(info[1]), count = sizeOf(info[2]);
    if (rowBytes < 8 || count * rowBytes > rows.size())
      throw std::out_of_range("the rows are shorter than their count");
    for (size_t i = 0; i < count; i++) {
      const Bytes row = rows.subspan(i * rowBytes, rowBytes);
      Table* table = tables_.at(load<uint32_t>(row.data())).get();
      const size_t samplesAt = load<uint32_t>(row.data() + 4), recordBytes = table->recipe->recordBytes;
      if (recordBytes < rowBytes || samplesAt + (recordBytes - rowBytes) > block.size()) {
        throw std::out_of_range("the samples lie outside their block");
      }
      filling_.records.push_back({table, filling_.bytes.append(row)});
      filling_.bytes.append(block.subspan(samplesAt, recordBytes - rowBytes));
    }
    return batchBytes();
  }

  Napi::Value batchBytes() {
    return number(Env(), filling_.bytes.size() + filling_.records.size() * sizeof(Batch::Record));
  }

  void swapBatches() {
    requireOpen();
    background_.requireIdle();
    std::swap(filling_, storing_);
    filling_.records.clear();
    filling_.bytes.clear();
  }

  Napi::Value storeAsync(const Napi::CallbackInfo&) {
    swapBatches();
    return background_.run(Value(), [this] {
      store_->add(storing_);
      return Background::Finish();
    });
  }

  Napi::Value finishAsync(const Napi::CallbackInfo&) {
    swapBatches();
    isOpen_ = false;
    return background_.run(Value(), [this] {
      store_->add(storing_);
      std::vector<double> datasets = store_->finish(tables_), ends, wraps;
      for (const auto& file : files_) {
        file->flush();
        ends.push_back(static_cast<double>(file->end()));
      }
      for (const auto& recipe : recipes_)
        wraps.insert(wraps.end(), recipe->wrapCounts.begin(), recipe->wrapCounts.end());
      // Freeing a hundred megabytes would hold up the event loop.
      release();
      return [datasets = std::move(datasets), ends, wraps](Napi::Env env) -> Napi::Value {
        Napi::Object stored = Napi::Object::New(env);
        for (const auto& [name, values] : {std::pair{"datasets", &datasets}, {"fileEnds", &ends}, {"wraps", &wraps}}) {
          Napi::Float64Array array = Napi::Float64Array::New(env, values->size());
          std::copy(values->begin(), values->end(), array.Data());
          stored.Set(name, array);
        }
        return stored;
      };
    });
  }

  Napi::Value close(const Napi::CallbackInfo&) {
    isOpen_ = false;
    background_.stop();
    release();
    return {};
  }

  void release() {
    store_.reset();
    filling_ = {};
    storing_ = {};
    tables_.clear();
    files_.clear();
  }

  std::vector<std::unique_ptr<ChunkFile>> files_;
  std::vector<std::unique_ptr<Recipe>> recipes_;
  std::vector<std::unique_ptr<Table>> tables_;
  Batch filling_, storing_;
  std::unique_ptr<Store> store_;
  bool isOpen_ = true;
  Background background_;
};

}  // namespace
}  // namespace daqio::addon::chunks

void daqio::addon::initChunkWriter(Napi::Env env, Napi::Object exports) {
  exports.Set("ChunkWriter", chunks::ChunkWriter::define(env));
  exports.Set("chunkIndexRank", number(env, chunks::kIndexRank));
}
