# The stream graph's native tests under ThreadSanitizer.
node scripts/cmake.mjs threads DAQIO_SANITIZE=thread DAQIO_TESTS=ON stream_test
# Its memory layout does not fit the wide address randomisation of recent kernels.
if setarch "$(uname -m)" -R true 2>/dev/null; then fixed=(setarch "$(uname -m)" -R); else fixed=(env); fi
TSAN_OPTIONS=halt_on_error=1 timeout 300 "${fixed[@]}" build/cmake/threads/stream_test
