# zstd and zlib, compiled in so that libfcio needs neither on the user's machine.
set(deps "${PROJECT_SOURCE_DIR}/../deps")
if(NOT EXISTS "${deps}/zstd/zstd.h" OR NOT EXISTS "${deps}/zlib/zlib.h")
  message(FATAL_ERROR "deps/ lacks zstd or zlib: run `node scripts/cmake.mjs` once")
endif()

# Two archives, since the prebuilt addon takes Node's zlib, which is faster.
file(GLOB sources "${deps}/zlib/*.c")
add_library(daqio_zlib STATIC EXCLUDE_FROM_ALL ${sources})
target_include_directories(daqio_zlib SYSTEM PUBLIC "${deps}/zlib")

file(GLOB sources "${deps}/zstd/*/*.c")
add_library(daqio_zstd STATIC EXCLUDE_FROM_ALL ${sources})
target_include_directories(daqio_zstd SYSTEM PUBLIC "${deps}/zstd")
target_compile_definitions(daqio_zstd PUBLIC ZSTDLIB_VISIBLE= ZSTDERRORLIB_VISIBLE= PRIVATE ZSTD_DISABLE_ASM ZSTD_TRACE=0)
# libfcio writes only the default level, and the others take most of the time to compile.
option(DAQIO_ALL_LEVELS "Keep zstd's higher levels, which the addon needs" OFF)
if(NOT DAQIO_ALL_LEVELS)
  foreach(strategy GREEDY LAZY LAZY2 BTLAZY2 BTOPT BTULTRA)
    target_compile_definitions(daqio_zstd PRIVATE ZSTD_EXCLUDE_${strategy}_BLOCK_COMPRESSOR)
  endforeach()
endif()

if(DAQIO_SANITIZE)
  set_property(TARGET daqio_zlib daqio_zstd APPEND PROPERTY COMPILE_OPTIONS -w -O0 -DZSTD_NO_INLINE)
else()
  set_property(TARGET daqio_zlib daqio_zstd APPEND PROPERTY COMPILE_OPTIONS -w -O2)
endif()
