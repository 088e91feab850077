# The native tests of everything that has threads, under ThreadSanitizer.
tests=(stream_test io_test)
node scripts/cmake.mjs threads DAQIO_SANITIZE=thread DAQIO_TESTS=ON "${tests[@]}"
# Its memory layout does not fit the wide address randomisation of recent kernels.
if setarch "$(uname -m)" -R true 2>/dev/null; then fixed=(setarch "$(uname -m)" -R); else fixed=(env); fi
for test in "${tests[@]}"; do
  TSAN_OPTIONS=halt_on_error=1 timeout 300 "${fixed[@]}" "build/cmake/threads/$test"
done
