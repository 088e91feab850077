# libfcio's C tests and a short run of each fuzzer, under AddressSanitizer and UBSan.
.ci/apt clang libclang-rt-14-dev
node scripts/fuzz.mjs
