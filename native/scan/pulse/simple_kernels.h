// Loops that compilers vectorise by themselves. They are included once for each instruction set, the plain one too.

DAQIO_TARGET inline uint64_t sumTimesIndex(const uint8_t* samples, uint32_t count) {
  uint64_t total = 0;
  for (uint32_t i = 0; i < count; i++) total += i * load<uint16_t>(samples + 2 * size_t{i});
  return total;
}

DAQIO_TARGET inline void subtractLevel(double* integral, int32_t count, double level, double decay) {
  for (int32_t i = 0; i < count; i++) integral[i] -= level * (i + 1) * (1 + decay / 2 * i);
}
