# The static and the shared libfcio, and what is installed with them. The installed tree can be moved.

# C programs link without the C++ runtime, so it goes into the libraries. macOS always has its own.
set(seal sh "${CMAKE_CURRENT_LIST_DIR}/seal.sh")
set(shared_flags "-Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/libfcio.map,--gc-sections")
if(DAQIO_SEAL)
  # The prebuilds bring their own command. Their runtime calls dladdr, which glibc before 2.34 keeps apart.
  set(seal ${DAQIO_SEAL})
  set(static_flags -ldl)
elseif(APPLE)
  set(static_flags -lc++)
  set(shared_flags "LINKER:-exported_symbol,_FCIO*,-exported_symbol,_elapsed_time,-exported_symbol,_nsleep,-dead_strip")
else()
  include(CheckLinkerFlag)
  check_linker_flag(CXX -static-libstdc++ HAS_STATIC_RUNTIME)
  if(HAS_STATIC_RUNTIME)
    list(APPEND shared_flags -static-libstdc++)
    set(DAQIO_STATIC_RUNTIME -l:libstdc++.a CACHE STRING "The archives of the C++ runtime that go into libfcio.a")
  else()
    set(static_flags -lstdc++)
  endif()
endif()

add_library(fcio_shared SHARED $<TARGET_OBJECTS:daqio_capi> $<TARGET_OBJECTS:daqio_time>)
target_link_libraries(fcio_shared PRIVATE daqio_fcio)
target_link_options(fcio_shared PRIVATE ${shared_flags})
set_target_properties(fcio_shared PROPERTIES OUTPUT_NAME fcio INSTALL_NAME_DIR @rpath)

set(sealed "${PROJECT_BINARY_DIR}/fcio_sealed.o")
separate_arguments(compiler_arguments UNIX_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}")
set(inputs $<TARGET_OBJECTS:daqio_capi> $<TARGET_FILE:daqio_fcio> $<TARGET_FILE:daqio_io>
           $<TARGET_FILE:daqio_zlib> $<TARGET_FILE:daqio_zstd>)
add_custom_command(
  OUTPUT "${sealed}"
  COMMAND "${CMAKE_COMMAND}" -E env "NM=${CMAKE_NM}" "OBJCOPY=${CMAKE_OBJCOPY}"
          ${seal} ${CMAKE_SYSTEM_NAME} "${sealed}"
          "${CMAKE_CXX_COMPILER}" ${compiler_arguments} ${inputs} ${DAQIO_STATIC_RUNTIME}
  DEPENDS daqio_capi $<TARGET_OBJECTS:daqio_capi> daqio_fcio daqio_io daqio_zlib daqio_zstd
          "${CMAKE_CURRENT_LIST_DIR}/seal.sh"
  COMMAND_EXPAND_LISTS VERBATIM)
add_library(fcio_static STATIC "${sealed}" $<TARGET_OBJECTS:daqio_time>)
set_target_properties(fcio_static PROPERTIES OUTPUT_NAME fcio LINKER_LANGUAGE C)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(fcio-config-version.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/fcio-config.cmake.in fcio-config.cmake @ONLY)
configure_file(cmake/fcio.pc.in fcio.pc @ONLY)
install(TARGETS fcio_shared fcio_static DESTINATION lib)
install(DIRECTORY include/ DESTINATION include)
install(FILES "${PROJECT_BINARY_DIR}/fcio-config.cmake" "${PROJECT_BINARY_DIR}/fcio-config-version.cmake"
        DESTINATION lib/cmake/fcio)
install(FILES "${PROJECT_BINARY_DIR}/fcio.pc" DESTINATION lib/pkgconfig)
