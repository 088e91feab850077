# The threads of the stream graph, of compression and of reading ahead, under ThreadSanitizer.
node scripts/cmake.mjs threads DAQIO_SANITIZE=thread DAQIO_TESTS=ON stream_test io_test read_ahead_test
cd build/cmake/threads
# Its memory layout does not fit the wide address randomisation of recent kernels.
if setarch "$(uname -m)" -R true 2>/dev/null; then fixed=(setarch "$(uname -m)" -R); else fixed=(env); fi
sanitized() { TSAN_OPTIONS=halt_on_error=1 timeout 300 "${fixed[@]}" "$@"; }
sanitized ./stream_test
sanitized ./io_test
for run in run.fcio run.fcio.zst; do node ../../../bin/daqio.js simulate $run --sparse --fsp --force; done
sanitized ./read_ahead_test run.fcio run.fcio.zst
