#include "io/peer_address.h"

#include <dlfcn.h>
#include <signal.h>

#include <algorithm>
#include <cerrno>
#include <thread>

#include "io/error.h"

namespace daqio::io {
namespace {

// Even a local name takes a moment, so very short timeouts are raised. A timeout of 0 asks for one whole attempt.
constexpr int kShortestLookupMs = 100, kSingleLookupMs = 5000;

struct NameLookup {
  explicit NameLookup(const Peer& peer) : peer(peer) {}

  void run(int flags) {
    addrinfo hints{};
    hints.ai_socktype = peer.isTcp() ? SOCK_STREAM : SOCK_DGRAM;
    hints.ai_flags = flags | AI_NUMERICSERV | (peer.host.empty() ? AI_PASSIVE : 0);
    addrinfo* list = nullptr;
    problem = getaddrinfo(peer.host.empty() ? nullptr : peer.host.c_str(), service.c_str(), &hints, &list);
    if (problem == 0) addresses.reset(list, freeaddrinfo);
  }

  const Peer peer;
  const std::string service = std::to_string(peer.port);
  Addresses addresses;
  int problem = 0;
  std::atomic<bool> isDone = false;
};

// getaddrinfo cannot be interrupted, so it runs on a thread that is left behind if the caller stops waiting.
class LookupThread {
 public:
  explicit LookupThread(std::shared_ptr<NameLookup> lookup) : lookup_(lookup) {
    // A thread inherits the signal mask. With all signals blocked, a C program's handlers stay on its own threads.
    struct BlockedSignals {
      BlockedSignals() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &before);
      }
      ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &before, nullptr); }
      sigset_t before;
    } blocked;
    thread_ = std::thread([lookup] {
      lookup->run(0);
      lookup->isDone = true;
    });
  }

  ~LookupThread() {
    if (lookup_->isDone) {
      thread_.join();
      return;
    }
    // Node unloads an addon with the last worker that uses it, but the thread still has code to run in it.
    if (Dl_info self; dladdr(reinterpret_cast<void*>(&resolve), &self)) {
      dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
    }
    thread_.detach();
  }

 private:
  std::shared_ptr<NameLookup> lookup_;
  std::thread thread_;
};

void lookUpName(const std::shared_ptr<NameLookup>& lookup, Wait wait) {
  if (wait.timeoutMs < 0 && !wait.cancel) return lookup->run(0);
  if (wait.timeoutMs == 0) wait.timeoutMs = kSingleLookupMs;
  if (wait.timeoutMs > 0) wait.timeoutMs = std::max(wait.timeoutMs, kShortestLookupMs);
  const LookupThread thread(lookup);
  for (Deadline deadline(wait); !lookup->isDone;) {
    if (deadline.pause()) continue;
    throw SystemError(ETIMEDOUT, "getaddrinfo", lookup->peer.name,
                      "host '" + lookup->peer.host + "' was not found in " + std::to_string(wait.timeoutMs) + " ms");
  }
}

}  // namespace

Addresses resolve(const Peer& peer, Wait wait) {
  const auto lookup = std::make_shared<NameLookup>(peer);
  lookup->run(AI_NUMERICHOST);
  if (!lookup->addresses) lookUpName(lookup, wait);
  if (lookup->addresses) return lookup->addresses;
  throw SystemError(EHOSTUNREACH, "getaddrinfo", peer.name,
                    "host '" + peer.host + "': " + gai_strerror(lookup->problem));
}

const addrinfo& preferIpv4(const Addresses& addresses) {
  for (const addrinfo* address = addresses.get(); address; address = address->ai_next) {
    if (address->ai_family == AF_INET) return *address;
  }
  return *addresses;
}

}  // namespace daqio::io
