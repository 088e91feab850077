# libfcio, the native tests and the fuzzers. The addon is built by binding.gyp.
# Run it through scripts/cmake.mjs, which first puts zstd and zlib in deps/.
cmake_minimum_required(VERSION 3.19)

file(READ "${CMAKE_CURRENT_LIST_DIR}/../package.json" manifest)
string(JSON version GET "${manifest}" version)
string(REGEX MATCH "^[0-9.]+" version "${version}")
project(daqio VERSION ${version} LANGUAGES C CXX)

set(DAQIO_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
option(DAQIO_TESTS "Define the targets of test/*.cmake" OFF)
option(DAQIO_FUZZ "Define the fuzzers, which need clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(THREADS_PREFER_PTHREAD_FLAG ON)
find_package(Threads REQUIRED)
add_compile_options(-ffunction-sections -fdata-sections)

# Before the options below, which other people's code does not get.
include(cmake/codecs.cmake)

add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off)
# A user's compiler may know warnings that ours does not, so they are errors only in a checkout.
if(EXISTS "${PROJECT_SOURCE_DIR}/../lib")
  add_compile_options(-Werror)
endif()
if(DAQIO_SANITIZE)
  set(CMAKE_C_FLAGS_RELEASE "")
  set(CMAKE_CXX_FLAGS_RELEASE "")
  add_compile_options(-O1 -g1 -fno-omit-frame-pointer -fsanitize=${DAQIO_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${DAQIO_SANITIZE})
endif()
if(DAQIO_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Makes a folder the library daqio_FOLDER, which is compiled only if a target needs it.
function(daqio_part folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${folder}/*.cc")
  add_library(daqio_${folder} STATIC EXCLUDE_FROM_ALL ${sources})
  target_include_directories(daqio_${folder} PUBLIC "${PROJECT_SOURCE_DIR}")
  target_link_libraries(daqio_${folder} PUBLIC ${ARGN})
endfunction()

daqio_part(io daqio_zlib daqio_zstd Threads::Threads ${CMAKE_DL_LIBS})
daqio_part(fcio daqio_io)
daqio_part(rogue daqio_io)
daqio_part(scan daqio_fcio daqio_rogue)

# Objects, since both kinds of libfcio must hold all of them.
file(GLOB sources CONFIGURE_DEPENDS capi/*.cc)
add_library(daqio_capi OBJECT EXCLUDE_FROM_ALL ${sources})
add_library(daqio_time OBJECT EXCLUDE_FROM_ALL capi/time_utils.c)
target_include_directories(daqio_capi PUBLIC include)
target_include_directories(daqio_time PUBLIC include)
target_link_libraries(daqio_capi PUBLIC daqio_fcio)

# Most of a file's compile time goes to the standard headers, so each of these is compiled as one. Their files must
# therefore not share a name in their unnamed namespaces.
set_target_properties(daqio_io daqio_fcio daqio_rogue daqio_scan daqio_capi
                      PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

if(NOT DAQIO_SANITIZE)
  include(cmake/libfcio.cmake)
endif()

if(DAQIO_TESTS)
  enable_testing()
  file(GLOB suites CONFIGURE_DEPENDS test/*.cmake)
  foreach(suite IN LISTS suites)
    include("${suite}")
  endforeach()
endif()
if(DAQIO_FUZZ)
  include(fuzz/fuzz.cmake)
endif()
