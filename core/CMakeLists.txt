find_package(Threads REQUIRED)
foreach(name flint gmp sodium crypto jansson xxhash)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND dependencies ${${name}_LIBRARY})
endforeach()
list(APPEND dependencies Threads::Threads m)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
find_library(zmq_LIBRARY zmq)
optional_part(ENCTRACK_ZEROMQ "${zmq_LIBRARY}" "ZeroMQ (Debian: libzmq3-dev)")
if(HAVE_ENCTRACK_ZEROMQ)
  list(FILTER sources EXCLUDE REGEX socket_absent)
  list(APPEND dependencies ${zmq_LIBRARY})
else()
  list(FILTER sources EXCLUDE REGEX socket_zeromq)
endif()

add_library(enctrack_objects OBJECT ${sources})
set_target_properties(enctrack_objects PROPERTIES C_VISIBILITY_PRESET hidden)
target_include_directories(enctrack_objects PRIVATE include src)

# The command, the hosts and the tests link this, so none needs a library path.
add_library(enctrack_core STATIC $<TARGET_OBJECTS:enctrack_objects>)
target_include_directories(enctrack_core PUBLIC include src)
target_link_libraries(enctrack_core PUBLIC ${dependencies})

add_library(enctrack SHARED $<TARGET_OBJECTS:enctrack_objects>)
set_target_properties(enctrack PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_include_directories(enctrack INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(enctrack PRIVATE ${dependencies})
target_link_options(enctrack PRIVATE ${stay_loaded})

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(enctrack_cli ${cli_sources})
set_target_properties(enctrack_cli PROPERTIES OUTPUT_NAME enctrack)
target_link_libraries(enctrack_cli PRIVATE enctrack_core)
add_custom_command(TARGET enctrack_cli POST_BUILD
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:enctrack_cli> -DPAGE=enctrack.1
    -DVERSION=${PROJECT_VERSION} -P ${CMAKE_CURRENT_SOURCE_DIR}/cli/manual.cmake VERBATIM)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(enctrackConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
configure_file(enctrack.pc.in enctrack.pc @ONLY)
install(TARGETS enctrack EXPORT library)
install(TARGETS enctrack_cli)
install(DIRECTORY include/enctrack TYPE INCLUDE)
install(EXPORT library FILE enctrackConfig.cmake NAMESPACE enctrack::
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/enctrack)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enctrackConfigVersion.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/enctrack)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enctrack.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enctrack.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
