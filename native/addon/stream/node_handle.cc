#include <utility>

#include "addon/errors.h"
#include "addon/stream/parts.h"
#include "addon/stream/stream.h"
#include "addon/values.h"
#include "rogue/stream/batch_stages.h"
#include "rogue/stream/combiner.h"
#include "rogue/stream/fifo.h"
#include "rogue/stream/user_stage.h"

namespace daqio::addon {
namespace {

using namespace stream;
using Info = const Napi::CallbackInfo&;

constexpr napi_type_tag kNodeTag{0x6fa2183d94ce4b70, 0x8b15e7c3a0d9462f};

uint32_t uint32Of(Napi::Value value) { return value.As<Napi::Number>().Uint32Value(); }

// A native master, slave or stage. JavaScript knows the graph, and tells each master whom to send to.
class NodeHandle : public Wrapped<NodeHandle> {
 public:
  static Napi::Function define(Napi::Env env) {
    using N = NodeHandle;
    return DefineClass(
        env, "StreamNode",
        {method<&N::route>("route"), method<&N::accept>("accept"), method<&N::counts>("counts"),
         method<&N::setDebug>("setDebug"), method<&N::setFixedSize>("setFixedSize"), method<&N::take>("take"),
         method<&N::mark>("mark"), method<&N::countTaken>("countTaken"), method<&N::clearCnt>("clearCnt"),
         method<&N::sendBatch>("sendBatch"), method<&N::command>("command"), method<&N::open>("open"),
         method<&N::start>("start"), method<&N::stop>("stop")});
  }

  explicit NodeHandle(Info info) : Wrapped(info) {
    info.This().As<Napi::Object>().TypeTag(&kNodeTag);
    guard(info.Env(), [&] {
      hub_ = Hub::of(info[0]);
      id_ = uint32Of(info[1]);
      parts_ = makeParts(hub_, id_, info[2].As<Napi::Object>());
      fifo_ = dynamic_cast<Fifo*>(parts_.slave.get());
    });
  }

  ~NodeHandle() override {
    stopThread();
    // Stages in a cycle own each other, so their links must be cleared before they can be freed.
    if (parts_.master) parts_.master->setSlaves({});
  }

 private:
  template <class T>
  static T& need(T* part) {
    if (!part) throw std::logic_error("this kind of node has no such call");
    return *part;
  }
  template <class T>
  T* as() const {
    return dynamic_cast<T*>(parts_.slave.get());
  }

  void stopThread() {
    if (parts_.replay) parts_.replay->close();
    if (fifo_) fifo_->stop();
    player_ = nullptr;
  }

  // Runs stages on JavaScript's thread, and returns the entries that they produced for JavaScript.
  template <class Work>
  Napi::Value deliver(Napi::Env env, const Frame* original, Work work) {
    Delivery& delivery = hub_->delivery;
    delivery.original = original;
    delivery.depth = 0;
    try {
      work(delivery);
    } catch (...) {
      delivery.packer.addProblem(Parcel::Kind::Failure, std::current_exception());
    }
    delivery.routes.clear();
    for (const auto& fifo : std::exchange(delivery.crowded, {})) delivery.packer.add(Parcel::Kind::Crowded, fifo->id());
    Parcel parcel = delivery.packer.seal();
    if (parcel.size == sizeof(Parcel::Entry)) {
      const auto entry = load<Parcel::Entry>(parcel.memory.get());
      if (entry.kind == Parcel::Kind::Original) return Napi::Number::New(env, entry.target);
    }
    return toJs(env, std::move(parcel), false);
  }

  Napi::Value route(Info info) {
    Slaves slaves;
    if (info[0].IsArray()) {
      const auto nodes = info[0].As<Napi::Array>();
      for (uint32_t i = 0; i < nodes.Length(); i++) {
        slaves.push_back(unwrap<NodeHandle>(nodes.Get(i), kNodeTag).parts_.slave);
        need(slaves.back().get());
      }
    } else {
      slaves.push_back(std::make_shared<Outlet>(id_));
    }
    need(parts_.master.get()).setSlaves(std::move(slaves));
    if (fifo_) fifo_->isOnLoop = info[1].ToBoolean();
    return {};
  }

  Napi::Value accept(Info info) {
    const uint32_t meta = uint32Of(info[1]);
    const Frame frame(bytesOf(info[0]), load<Metadata>(&meta));
    return deliver(info.Env(), &frame, [&](Delivery& d) { need(parts_.slave.get()).acceptFrame(frame, d); });
  }

  Napi::Value counts(Info info) {
    const Slave& slave = need(parts_.slave.get());
    Napi::Object counts = Napi::Object::New(info.Env());
    const auto set = [&](const char* key, uint64_t value) { counts.Set(key, number(info.Env(), value)); };
    set("frames", slave.getFrameCount());
    set("bytes", slave.getByteCount());
    set("allocCount", slave.pool().allocCount);
    set("allocBytes", slave.pool().allocBytes);
    set("queued", fifo_ ? fifo_->size() : as<Combiner>() ? as<Combiner>()->getCount() : 0);
    set("dropped", fifo_ ? fifo_->dropCnt() : as<BatchStage>() ? as<BatchStage>()->dropCnt() : 0);
    set("undelivered", fifo_ ? fifo_->undeliveredCount() : 0);
    set("written", as<StreamWriter::Channel>() ? as<StreamWriter::Channel>()->writtenCount() : 0);
    return counts;
  }

  Napi::Value setDebug(Info info) {
    need(parts_.slave.get()).setDebug(uint32Of(info[0]), info[1].As<Napi::String>());
    return {};
  }

  Napi::Value setFixedSize(Info info) {
    need(parts_.slave.get()).pool().fixedSize = uint32Of(info[0]);
    return {};
  }

  Napi::Value take(Info info) {
    return toJs(info.Env(), fifo_ ? fifo_->takeParcel() : need(parts_.replay.get()).mailbox.take(), true);
  }

  Napi::Value mark(Info info) { return Napi::Boolean::New(info.Env(), need(fifo_).mark()); }

  Napi::Value countTaken(Info) {
    need(fifo_).countTaken();
    return {};
  }

  Napi::Value clearCnt(Info) {
    need(fifo_).clearCnt();
    return {};
  }

  Napi::Value sendBatch(Info info) {
    return deliver(info.Env(), nullptr, [&](Delivery& d) { need(as<Combiner>()).sendBatch(d); });
  }

  Napi::Value command(Info info) {
    const std::string request = info[0].As<Napi::String>();
    std::string answer;
    Napi::Object result = Napi::Object::New(info.Env());
    result.Set("left",
               deliver(info.Env(), nullptr, [&](Delivery& d) { answer = need(as<UserStage>()).command(request, d); }));
    result.Set("answer", answer);
    return result;
  }

  Napi::Value open(Info info) {
    need(parts_.replay.get()).close();
    player_ = makePlayer(info[0], info[1].As<Napi::Object>());
    return {};
  }

  Napi::Value start(Info) {
    if (player_) need(parts_.replay.get()).start(std::exchange(player_, nullptr));
    return {};
  }

  Napi::Value stop(Info) {
    stopThread();
    return {};
  }

  std::shared_ptr<Hub> hub_;
  uint32_t id_ = 0;
  Parts parts_;
  Fifo* fifo_ = nullptr;
  Replay::Player player_;
};

}  // namespace

void initStreamNode(Napi::Env env, Napi::Object exports) { exports.Set("StreamNode", NodeHandle::define(env)); }

}  // namespace daqio::addon
