// The plain versions of the pulse kernels, which kernels.cc includes and the vector ones are tested against.

void runningSums(const PerLane<const uint8_t*>& segments, uint32_t pedestal, SumRow* rows, int32_t count) {
  for (int32_t lane = 0; lane < kSegments; lane++) {
    uint32_t sum = 0;
    for (int32_t row = 0; row < count; row++) {
      rows[row].values[SumRow::kFirstSum + lane] = sum += at(segments[lane], static_cast<uint32_t>(row)) - pedestal;
    }
  }
}

void filter(const FilterPass& pass, FilterTotals& totals) {
  for (int32_t lane = 0; lane < kSegments; lane++) {
    double sum = 0, largest = -INFINITY;
    for (const FilterStretch& stretch : pass.stretches) {
      for (int32_t row = 0; row < stretch.rows; row++) {
        const auto tap = [&](int index) {
          return pass.sums[stretch.taps[index] + row * SumRow::kValues + lane] +
                 pass.before[stretch.before[index] + lane];
        };
        const uint32_t wrapped = pass.riseWeight * (tap(0) - tap(1)) - pass.fallWeight * (tap(2) - tap(3));
        const double level =
            pass.fraction * stretch.response[lane] + row * (pass.fraction * stretch.responseStep[lane]);
        const double value = static_cast<int32_t>(wrapped) - level, output = value + pass.decay * sum;
        if (pass.keeps(stretch)) pass.output[stretch.firstRow + row].values[lane] = output;
        sum += value;
        largest = std::max(largest, output + stretch.mask[lane]);
      }
    }
    totals.sum[lane] = sum;
    totals.largest[lane] = largest;
  }
}

LaneMoments moments(const CurveRow* rows, int32_t count, const PerLane<double>& subtracted, int32_t firstLane) {
  LaneMoments sums{};
  for (int32_t lane = firstLane; lane < kSegments; lane++) {
    double values[2] = {}, squares[2] = {}, products[2] = {};
    for (int32_t row = 0; row < count; row++) {
      const double value = rows[row].values[lane] - subtracted[lane];
      values[row % 2] += value;
      squares[row % 2] += value * value;
      products[row % 2] += value * row;
    }
    sums.values[lane] = values[0] + values[1];
    sums.squares[lane] = squares[0] + squares[1];
    sums.products[lane] = products[0] + products[1];
  }
  return sums;
}

void largestOfGroups(const double* values, int32_t groups, double* largest) {
  for (int32_t group = 0; group < groups; group++, values += kGroupValues) {
    largest[group] = *std::max_element(values, values + kGroupValues);
  }
}
