# libfcio's C tests under AddressSanitizer and UBSan.
if ! dpkg -s clang libclang-rt-14-dev >/dev/null 2>&1; then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo apt-get install -y -qq --no-install-recommends clang libclang-rt-14-dev >/dev/null
fi
CC=clang CXX=clang++ node scripts/cmake.mjs fuzz DAQIO_SANITIZE=address,undefined DAQIO_TESTS=ON DAQIO_FUZZ=ON capi_check
