#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <new>
#include <vector>

namespace daqio::capi {

// The structs of one kind that a state reader fills in turns. A struct stays as it is while a kept state points at it.
template <class T>
class Ring {
 public:
  // There is one more slot than there are states. It takes a deselected record when all the others are in use.
  explicit Ring(size_t states) : heldUntil_(states + 1) {
    // Most pages are never touched, so they must not count against the machine's memory.
    void* memory = mmap(nullptr, bytes(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) throw std::bad_alloc();
    slots_ = static_cast<T*>(memory);
  }
  Ring(const Ring&) = delete;
  ~Ring() { munmap(slots_, bytes()); }

  T* slots() const { return slots_; }

  // The first slot from `next` on that is free once `stateCount` states have been made. Moves `next` past it.
  size_t take(int& next, uint64_t stateCount) {
    const size_t states = heldUntil_.size() - 1;
    auto slot = static_cast<size_t>(next) % states;
    while (heldUntil_[slot] > stateCount) slot = (slot + 1) % heldUntil_.size();
    next = slot + 1 < states ? static_cast<int>(slot + 1) : 0;
    return slot;
  }

  void holdUntil(const T* slot, uint64_t stateCount) {
    if (slot) heldUntil_[static_cast<size_t>(slot - slots_)] = stateCount;
  }

 private:
  size_t bytes() const { return heldUntil_.size() * sizeof(T); }

  std::vector<uint64_t> heldUntil_;
  T* slots_;
};

}  // namespace daqio::capi
