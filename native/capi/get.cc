// Reading records into an FCIOData.
#include <cstdlib>

#include "capi/connect.h"
#include "capi/fill.h"

using namespace daqio;
using namespace daqio::capi;

FCIOData* FCIOOpen(const char* name, int timeout, int buffer) {
  return guarded<FCIOData*>(__func__, nullptr, [&] {
    constexpr int kMagic = 0x4F494346;  // "FCIO"
    auto stream = connectFcio(name, 'r', timeout, buffer);
    // Of its 361 MB, only the pages that records fill are ever touched.
    auto* data = static_cast<FCIOData*>(std::calloc(1, sizeof(FCIOData)));
    if (!data) throw std::bad_alloc();
    data->ptmio = stream.release()->handle();
    data->magic = kMagic;
    return data;
  });
}

int FCIOClose(FCIOData* x) {
  return guarded(__func__, -1, [&] {
    const int result = FCIODisconnect(required(x, "the FCIOData")->ptmio);
    std::free(x);
    return result;
  });
}

FCIOStream FCIOStreamHandle(FCIOData* x) {
  return guarded<FCIOStream>(__func__, nullptr, [&] { return required(x, "the FCIOData")->ptmio; });
}

int FCIOGetRecord(FCIOData* x) {
  return guarded(__func__, -1, [&] {
    Stream& stream = usable(required(x, "the FCIOData")->ptmio);
    return reading(stream, [&](Input& input) {
      const int tag = input.nextRecord(stream.bytes().patience());
      if (fcio::isEvent(tag)) {
        fill(input, x->event);
      } else if (tag == FCIORecEvent) {
        fill(input, x->recevent);
      } else if (tag == FCIOStatus) {
        fill(input, x->status);
      } else if (tag == FCIOConfig) {
        fill(input, x->config);
        pointAtRows(input.config(), x->event);
      }
      return tag;
    });
  });
}
