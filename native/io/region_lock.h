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

}  // namespace daqio::io
