# libfcio's C tests and a short run of each fuzzer, under AddressSanitizer and UBSan.
if ! dpkg -s clang libclang-rt-14-dev >/dev/null 2>&1; then
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo apt-get install -y -qq --no-install-recommends clang libclang-rt-14-dev >/dev/null
fi
node scripts/fuzz.mjs
