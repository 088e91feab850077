// The plain versions of the pulse kernels, which kernels.cc includes and the vector ones are tested against.

void integrate(const uint8_t* samples, int32_t count, int32_t pedestal, double decay, double* out) {
  int64_t sum = 0, sumOfEarlierSums = 0;
  for (int32_t i = 0; i < count; i++) {
    sumOfEarlierSums += sum;
    sum += at(samples, static_cast<uint32_t>(i)) - pedestal;
    out[i] = static_cast<double>(sum) + decay * static_cast<double>(sumOfEarlierSums);
  }
}

FilterPeak filterPeak(const double* integral, int32_t count, const Trapezoid& filter) {
  FilterPeak peak{filter(integral, 0), 0};
  for (int32_t i = 1; i < count; i++) {
    if (const double value = filter(integral, i); value > peak.value) peak = {value, i};
  }
  return peak;
}

TailSums tailSums(const double* integral, int32_t count, double mean) {
  double squares[kPartialSums] = {}, products[kPartialSums] = {};
  const int32_t whole = count / kPartialSums * kPartialSums;
  for (int32_t i = 0; i < whole; i++) {
    const double excess = integral[i] - integral[i - 1] - mean;
    squares[i % kPartialSums] += excess * excess;
    products[i % kPartialSums] += excess * (i - (count - 1) / 2.0);
  }
  return finishTailSums(squares, products, integral, whole, count, mean);
}
