# Run at installation. Build lines and old binaries ask for four libraries, and each name leads to libfcio. A program
# can therefore link any of them alone, such as only -lbufio.
set(lib "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib")
foreach(name fcio_utils tmio bufio)
  set(shared "${lib}/lib${name}${shared_suffix}")
  set(static "${lib}/lib${name}.a")
  file(REMOVE "${shared}" "${static}")
  if(is_prebuild)
    # npm leaves symbolic links out of a package. A linker takes a script in place of an archive, but a loader needs a
    # real library.
    execute_process(COMMAND "${CMAKE_COMMAND}" -E copy "${lib}/libfcio${shared_suffix}" "${shared}" COMMAND_ERROR_IS_FATAL ANY)
    file(WRITE "${static}" "/* A linker script: all the code is in libfcio.a. */\nINPUT(libfcio.a)\n")
  else()
    file(CREATE_LINK "libfcio${shared_suffix}" "${shared}" SYMBOLIC)
    file(CREATE_LINK libfcio.a "${static}" SYMBOLIC)
  endif()
endforeach()
