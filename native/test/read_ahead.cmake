# The threads that read ahead of JavaScript, meant for DAQIO_SANITIZE=thread. These files of the addon use no Node-API.
add_executable(read_ahead_test EXCLUDE_FROM_ALL "${CMAKE_CURRENT_LIST_DIR}/read_ahead/read_ahead_test.cc"
               addon/read_ahead.cc addon/fcio_filler.cc addon/record_table.cc addon/rogue_filler.cc)
target_link_libraries(read_ahead_test PRIVATE daqio_fcio daqio_rogue ${CMAKE_DL_LIBS})
set_target_properties(read_ahead_test PROPERTIES UNITY_BUILD ON)
