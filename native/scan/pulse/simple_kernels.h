// Loops that compilers vectorise by themselves. They are included once for each instruction set, the plain one too.

DAQIO_TARGET inline uint64_t sumTimesIndex(const uint8_t* samples, uint32_t count) {
  uint64_t total = 0;
  for (uint32_t i = 0; i < count; i++) total += i * load<uint16_t>(samples + 2 * size_t{i});
  return total;
}

DAQIO_TARGET inline void smoothCurrent(const uint8_t* __restrict samples, int32_t count, double level, double decay,
                                       double* __restrict out) {
  int32_t smoothed[kCurrentWindow];
  for (int32_t i = 0; i <= count; i++) {
    const auto at = [&](int32_t ahead) { return int32_t{load<uint16_t>(samples + 2 * (i + ahead))}; };
    smoothed[i] = at(0) + at(6) + 3 * (at(1) + at(5)) + 6 * (at(2) + at(4)) + 7 * at(3);
  }
  for (int32_t i = 0; i < count; i++) out[i] = (smoothed[i + 1] - smoothed[i]) + decay * (smoothed[i] - 27 * level);
}
