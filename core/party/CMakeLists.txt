# enctrack-party, on the runtime alone.
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(enctrack_party ${sources})
set_target_properties(enctrack_party PROPERTIES OUTPUT_NAME enctrack-party)
target_link_libraries(enctrack_party PRIVATE enctrack_live runtime_static)
install(TARGETS enctrack_party)
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(TARGET enctrack_party POST_BUILD
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:enctrack_party> -DPAGE=enctrack-party.1
      -DVERSION=${PROJECT_VERSION} -P ${CMAKE_CURRENT_SOURCE_DIR}/manual.cmake VERBATIM)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enctrack-party.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(FILES enctrack-party@.service DESTINATION lib/systemd/system)
install(FILES enctrack.conf DESTINATION lib/sysusers.d)
