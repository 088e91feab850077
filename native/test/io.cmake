# The tests of the threads in native/io, meant for DAQIO_SANITIZE=thread.
add_executable(io_test EXCLUDE_FROM_ALL "${CMAKE_CURRENT_LIST_DIR}/io/io_test.cc")
target_link_libraries(io_test PRIVATE daqio_io ${CMAKE_DL_LIBS})
