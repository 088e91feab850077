# zstd and zlib, compiled in so that libfcio needs neither on the user's machine.
set(deps "${PROJECT_SOURCE_DIR}/../deps")
if(NOT EXISTS "${deps}/zstd/zstd.h" OR NOT EXISTS "${deps}/zlib/zlib.h")
  message(FATAL_ERROR "deps/ lacks zstd or zlib: run `node scripts/cmake.mjs` once")
endif()

file(GLOB sources "${deps}/zstd/*/*.c" "${deps}/zlib/*.c")
add_library(daqio_codecs STATIC EXCLUDE_FROM_ALL ${sources})
target_include_directories(daqio_codecs SYSTEM PUBLIC "${deps}/zstd" "${deps}/zlib")
target_compile_definitions(daqio_codecs PUBLIC ZSTDLIB_VISIBLE= ZSTDERRORLIB_VISIBLE= PRIVATE ZSTD_DISABLE_ASM ZSTD_TRACE=0)
# Only the default level is written, and the others take most of the time to compile.
foreach(strategy GREEDY LAZY LAZY2 BTLAZY2 BTOPT BTULTRA)
  target_compile_definitions(daqio_codecs PRIVATE ZSTD_EXCLUDE_${strategy}_BLOCK_COMPRESSOR)
endforeach()

if(DAQIO_SANITIZE)
  target_compile_options(daqio_codecs PRIVATE -w -O0 -DZSTD_NO_INLINE)
else()
  target_compile_options(daqio_codecs PRIVATE -w -O2)
endif()
