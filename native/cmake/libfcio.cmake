# The static and the shared libfcio, and what is installed with them. The installed tree can be moved.

# C programs link without the C++ runtime, so it goes into the libraries. macOS always has its own.
set(seal sh "${CMAKE_CURRENT_LIST_DIR}/seal.sh")
set(shared_flags "-Wl,--version-script=${CMAKE_CURRENT_LIST_DIR}/libfcio.map,--gc-sections")
# glibc before 2.34 keeps dlopen in a library of its own.
set(static_flags -ldl)
if(DAQIO_SEAL)
  # The prebuilds bring their own command.
  set(seal ${DAQIO_SEAL})
elseif(APPLE)
  set(static_flags -lc++)
  set(shared_flags "LINKER:-dead_strip")
  foreach(name FCIO* tmio_* bufio_* elapsed_time timer_expired nsleep utc_unix_to_gps gps_unix_to_utc)
    string(APPEND shared_flags ",-exported_symbol,_${name}")
  endforeach()
else()
  include(CheckLinkerFlag)
  check_linker_flag(CXX -static-libstdc++ HAS_STATIC_RUNTIME)
  if(HAS_STATIC_RUNTIME)
    list(APPEND shared_flags -static-libstdc++)
    set(DAQIO_STATIC_RUNTIME -l:libstdc++.a CACHE STRING "The archives of the C++ runtime that go into libfcio.a")
  else()
    set(static_flags "-lstdc++ -ldl")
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
install(TARGETS fcio_shared fcio_static DESTINATION lib)
install(DIRECTORY include/ DESTINATION include)
install(FILES "${PROJECT_BINARY_DIR}/fcio-config.cmake" "${PROJECT_BINARY_DIR}/fcio-config-version.cmake"
        DESTINATION lib/cmake/fcio)

# Builds ask pkg-config for the version of FlashCam's libraries, whose interface this is.
set(interface_version 1.0.0)
foreach(package fcio fcio_utils tmio bufio)
  configure_file(cmake/fcio.pc.in ${package}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${package}.pc" DESTINATION lib/pkgconfig)
endforeach()

install(CODE "set(shared_suffix ${CMAKE_SHARED_LIBRARY_SUFFIX})\nset(is_prebuild $<BOOL:${DAQIO_SEAL}>)")
install(SCRIPT cmake/aliases.cmake)
