#pragma once

#include <cstdint>
#include <string>

namespace daqio::io {

// fcntl region locks, as lockedfile:// peers use them. A length of 0 reaches past the end of the file.

// False if someone else holds a conflicting lock.
bool tryLockRegion(int fd, bool exclusive, uint64_t start, uint64_t length, const std::string& path);
void unlockRegions(int fd);
// How much of the region lies before a writer's lock.
uint64_t unlockedLength(int fd, uint64_t start, uint64_t length);

// The C library's writers take the classic kind of lock, as FlashCam's do. It belongs to the process, so a child does
// not inherit it, and it ends with the process even while a child keeps the file open. It reaches from `start` onward.
bool tryLockAsProcess(int fd, uint64_t start, const std::string& path);
void unlockAsProcess(int fd);

}  // namespace daqio::io
