# A stage needs no header of Node's. binary.napi_versions in package.json keeps cmake-js from downloading them.
cmake_minimum_required(VERSION 3.19)
project(peak_finder LANGUAGES CXX)

execute_process(
  COMMAND node --print "require('daqio/rogue').NativeStage.includeDir"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  OUTPUT_VARIABLE daqio_include OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)

add_library(peak_finder MODULE peak_finder.cc)
target_include_directories(peak_finder PRIVATE "${daqio_include}")
target_compile_features(peak_finder PRIVATE cxx_std_17)
set_target_properties(peak_finder PROPERTIES PREFIX "" SUFFIX ".so" CXX_VISIBILITY_PRESET hidden)
