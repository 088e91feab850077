// The plain versions of the pulse kernels, which kernels.cc includes and the vector ones are tested against.

void runningSums(const PerLane<const uint8_t*>& segments, uint32_t pedestal, SumRow* rows, int32_t count) {
  for (int32_t lane = 0; lane < kSegments; lane++) {
    uint32_t sum = 0;
    for (int32_t row = 0; row < count; row++) {
      rows[row].values[SumRow::kFirstSum + lane] = sum += at(segments[lane], static_cast<uint32_t>(row)) - pedestal;
    }
  }
}

void filter(FilterPass& pass, CurveRow* rows, int32_t count) {
  for (int32_t lane = 0; lane < kSegments; lane++) {
    pass.largest[lane] = -INFINITY;
    for (int32_t row = 0; row < count; row++) {
      const auto tap = [&](int index) { return pass.taps[index][row * SumRow::kValues + lane] + pass.before[index][lane]; };
      const uint32_t wrapped = pass.riseWeight * (tap(0) - tap(1)) - pass.fallWeight * (tap(2) - tap(3));
      double value = static_cast<int32_t>(wrapped);
      if (pass.hasLevel) value -= pass.level[lane] + row * pass.levelStep[lane];
      rows[row].values[lane] = value + pass.decay * pass.sum[lane];
      pass.sum[lane] += value;
      pass.largest[lane] = std::max(rows[row].values[lane], pass.largest[lane]);
    }
  }
}

LaneMoments moments(const CurveRow* rows, int32_t count, const PerLane<double>& subtracted) {
  LaneMoments sums{};
  for (int32_t lane = 0; lane < kSegments; lane++) {
    for (int32_t row = 0; row < count; row++) {
      const double value = rows[row].values[lane] - subtracted[lane];
      sums.values[lane] += value;
      sums.squares[lane] += value * value;
      sums.products[lane] += value * row;
    }
  }
  return sums;
}
