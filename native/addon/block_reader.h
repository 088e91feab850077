#pragma once

#include "addon/background.h"
#include "addon/errors.h"
#include "addon/read_ahead.h"
#include "addon/values.h"

namespace daqio::addon {

// What a call of next() leaves for JavaScript to read.
struct BlockReport {
  double slot;  // or -1 if there is no block
  double start, size, tableBytes;
  double heldSlots, wantedBlocks, wantedBytes;
};

// The calls that the FCIO reader and the Rogue reader share. lib/native/blocks.ts documents them.
template <class T, class Filler>
class BlockReader : public Wrapped<T> {
 public:
  using Wrapped<T>::Wrapped;

 protected:
  using Methods = std::vector<Napi::ClassPropertyDescriptor<T>>;

  static Napi::Function defineWith(Napi::Env env, const char* name, Methods methods) {
    methods.insert(methods.end(),
                   {Wrapped<T>::template method<&BlockReader::next>("next"),
                    Wrapped<T>::template method<&BlockReader::offer>("offer"),
                    Wrapped<T>::template method<&BlockReader::prepareAsync>("prepareAsync"),
                    Wrapped<T>::template method<&BlockReader::copyTable>("copyTable"),
                    Wrapped<T>::template method<&BlockReader::takeDamage>("takeDamage"),
                    Wrapped<T>::template method<&BlockReader::pause>("pause"),
                    Wrapped<T>::template method<&BlockReader::cancel>("cancel"), Wrapped<T>::destructor("close")});
    return Wrapped<T>::DefineClass(env, name, methods);
  }

  // From BlockReaderSettings.
  void configure(Napi::Object settings) {
    const auto count = [&](const char* name) {
      const Napi::Value value = settings.Get(name);
      return value.IsNumber() ? value.As<Napi::Number>().Uint32Value() : 0;
    };
    blockBytes_ = count("blockBytes");
    threads_ = count("threads");
    wait_ = {timeoutOf(settings.Get("timeout")), background_.cancelFlag()};
  }

  void startReading() { ahead_.emplace(*filler_, blockBytes_, threads_); }

  // Frees the threads and the tables.
  void stopReading() {
    background_.stop();
    ahead_.reset();
    blocks_.Reset();
    current_ = {};
  }

  ReadAhead& ahead() {
    background_.requireIdle();
    if (!ahead_) throw std::logic_error("the reader has no source");
    return *ahead_;
  }

  // The filler, which no other thread uses until the next block is asked for.
  Filler& pausedFiller() {
    ahead().pause();
    return *filler_;
  }

  // Writes the BlockReport of current_ to `memory`, and returns its status.
  Napi::Value report(Napi::Value memory) {
    const MutableBytes bytes = bytesOf(memory);
    if (bytes.size() < sizeof(BlockReport)) throw std::invalid_argument("the report is too small");
    const ReadAhead::Wish wish = ahead_ ? ahead_->wish() : ReadAhead::Wish{};
    const auto real = [](size_t value) { return static_cast<double>(value); };
    store(bytes.data(),
          BlockReport{current_.hasEntries ? real(current_.slot) : -1, real(current_.start), real(current_.size),
                      real(current_.tableBytes), real(wish.heldSlots), real(wish.count), real(wish.bytes)});
    return number(memory.Env(), static_cast<uint64_t>(current_.status));
  }

  // In this order, so that the threads end first, and the blocks are released after them.
  Napi::ObjectReference blocks_;
  std::optional<Filler> filler_;
  FilledBlock current_;
  io::Wait wait_;
  std::optional<ReadAhead> ahead_;
  Background background_;

 private:
  Napi::Value next(const Napi::CallbackInfo& info) {
    ReadAhead& from = ahead();
    if (blocks_.IsEmpty()) blocks_ = Napi::Persistent(info[0].As<Napi::Object>());
    from.next(current_, info[2].ToBoolean() ? std::optional(wait_) : std::nullopt);
    return report(info[1]);
  }

  Napi::Value offer(const Napi::CallbackInfo& info) {
    const uint32_t slot = info[0].As<Napi::Number>().Uint32Value();
    requireBlocks().offer(slot, bytesOf(blocks_.Get(slot)));
    return {};
  }

  Napi::Value prepareAsync(const Napi::CallbackInfo&) {
    return background_.run(this->Value(), [this, &from = requireBlocks()] {
      from.prepare(wait_);
      return nullptr;
    });
  }

  Napi::Value copyTable(const Napi::CallbackInfo& info) {
    const MutableBytes into = bytesOf(info[0]);
    if (into.size() < current_.tableBytes) throw std::invalid_argument("the table is too small");
    copyBytes(into.data(), current_.table.bytes().first(current_.tableBytes));
    if (current_.records) Filler::prefetch(into.first(current_.tableBytes), {current_.records, current_.size});
    return {};
  }

  Napi::Value takeDamage(const Napi::CallbackInfo& info) {
    Napi::Array errors = Napi::Array::New(info.Env());
    for (const DataError& error : std::exchange(current_.damage, {})) {
      errors[errors.Length()] = toJsError(info.Env(), error);
    }
    return errors;
  }

  Napi::Value pause(const Napi::CallbackInfo&) {
    ahead().pause();
    blocks_.Reset();
    return {};
  }

  Napi::Value cancel(const Napi::CallbackInfo&) {
    background_.cancel();
    return {};
  }

  ReadAhead& requireBlocks() {
    if (blocks_.IsEmpty()) throw std::logic_error("next() must be called first");
    return ahead();
  }

  size_t blockBytes_ = 0;
  unsigned threads_ = io::kAllCores;
};

}  // namespace daqio::addon
