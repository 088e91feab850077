# libfcio's tests, in C99. The target capi_check builds and runs them.
file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/capi/*.c")
add_executable(capi_test EXCLUDE_FROM_ALL ${sources})
target_link_libraries(capi_test PRIVATE daqio_capi daqio_time)
set_target_properties(capi_test PROPERTIES C_STANDARD 99)

set(folder "${PROJECT_BINARY_DIR}/capi_files")
add_custom_target(capi_check
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
  COMMAND "${CMAKE_COMMAND}" -E chdir "${folder}" $<TARGET_FILE:capi_test>
  COMMAND "${CMAKE_COMMAND}" -E rm -r "${folder}"
  DEPENDS capi_test VERBATIM)
