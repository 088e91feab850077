# The stream graph's tests, meant for DAQIO_SANITIZE=thread.
file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/stream/*.cc")
add_executable(stream_test EXCLUDE_FROM_ALL ${sources})
target_link_libraries(stream_test PRIVATE daqio_rogue ${CMAKE_DL_LIBS})
