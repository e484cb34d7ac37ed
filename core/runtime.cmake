# The runtime: the layers that a deployed party needs, with no FLINT. A build for a small machine can
# stop after this file.
find_package(Threads REQUIRED)
foreach(name gmp sodium crypto jansson xxhash)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND local_dependencies ${${name}_LIBRARY})
endforeach()
list(APPEND local_dependencies Threads::Threads m)
set(runtime_dependencies ${local_dependencies})
set(runtime_flags "-lgmp -lsodium -lcrypto -ljansson -lxxhash -pthread -lm")

# Compiles the sources in those folders of src/.
function(add_layers target)
  foreach(layer ${ARGN})
    file(GLOB_RECURSE found CONFIGURE_DEPENDS src/${layer}/*.c)
    if(NOT found)
      message(FATAL_ERROR "The layer core/src/${layer} has no source.")
    endif()
    list(APPEND sources ${found})
  endforeach()
  list(FILTER sources EXCLUDE REGEX "/(${unused_sources}|windows|stream_windows)\\.c$")
  add_library(${target} OBJECT ${sources})
  set_target_properties(${target} PROPERTIES C_VISIBILITY_PRESET hidden)
  target_include_directories(${target} PRIVATE include src)
endfunction()

function(add_public_library target kind name)
  add_library(${target} ${kind} ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION 0
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  add_library(enctrack::${target} ALIAS ${target})
  install(TARGETS ${target} EXPORT library)
endfunction()

find_library(zmq_LIBRARY zmq)
include(CheckCSourceCompiles)
if(zmq_LIBRARY)
  # Earlier releases have holes in CURVE. A refusal is not kept, so that an upgrade is noticed.
  if(NOT zmq_IS_RECENT)
    unset(zmq_IS_RECENT CACHE)
  endif()
  check_c_source_compiles("#include <zmq.h>
    _Static_assert(ZMQ_VERSION >= ZMQ_MAKE_VERSION(4, 3, 3), \"too old\");
    int main(void) { return 0; }" zmq_IS_RECENT)
endif()
optional_part(ENCTRACK_ZEROMQ "${zmq_IS_RECENT}" "ZeroMQ 4.3.3 or later (Debian: libzmq3-dev)")
set(unused_sources "socket_zeromq.*")
if(HAVE_ENCTRACK_ZEROMQ)
  set(unused_sources socket_absent)
  list(APPEND runtime_dependencies ${zmq_LIBRARY})
  string(APPEND runtime_flags " -lzmq")
endif()

add_layers(enctrack_local_objects support law cipher frame config block party)
add_layers(enctrack_net_objects net)
set(runtime_objects $<TARGET_OBJECTS:enctrack_local_objects> $<TARGET_OBJECTS:enctrack_net_objects>)

add_public_library(runtime SHARED enctrack-runtime ${runtime_objects})
target_link_libraries(runtime PRIVATE ${runtime_dependencies})
target_link_options(runtime PRIVATE $<$<NOT:$<BOOL:${ENCTRACK_SANITIZE}>>:LINKER:--no-undefined>)
add_public_library(runtime_static STATIC enctrack-runtime ${runtime_objects})
separate_arguments(runtime_flag_list UNIX_COMMAND ${runtime_flags})
target_link_libraries(runtime_static INTERFACE "$<BUILD_INTERFACE:${runtime_dependencies}>"
  "$<INSTALL_INTERFACE:${runtime_flag_list}>")

# The loop on a real clock and its devices, for the two programs. A kind of device is built if its
# library is there.
set(device_libraries "")
foreach(row "serial;serialport;libserialport.h" "modbus;modbus;modbus/modbus.h" "mqtt;mosquitto;mqtt_protocol.h")
  list(POP_FRONT row kind library header)
  string(TOUPPER ${kind} name)
  set(ENCTRACK_${name} AUTO CACHE STRING "Build the ${kind} device: ON, OFF or AUTO")
  find_library(${library}_LIBRARY ${library})
  find_path(${library}_INCLUDE ${header})
  set(found FALSE)
  if(${library}_LIBRARY AND ${library}_INCLUDE)
    set(found TRUE)
  endif()
  optional_part(ENCTRACK_${name} ${found} "lib${library} (Debian: lib${library}-dev)")
  if(HAVE_ENCTRACK_${name})
    list(APPEND device_libraries ${${library}_LIBRARY})
    list(APPEND device_macros "ET_${name}_DEVICE=&et_${kind}_device")
  else()
    string(APPEND unused_sources "|${kind}")
  endif()
endforeach()
add_layers(enctrack_live_objects live device)
target_compile_definitions(enctrack_live_objects PRIVATE ${device_macros})
add_library(enctrack_live STATIC $<TARGET_OBJECTS:enctrack_live_objects>)
target_include_directories(enctrack_live PUBLIC include src)
target_link_libraries(enctrack_live PUBLIC ${device_libraries})
add_subdirectory(party)

# For a host that must not load a C++ library, as ZeroMQ would make it.
add_library(enctrack_local STATIC $<TARGET_OBJECTS:enctrack_local_objects>)
target_include_directories(enctrack_local PUBLIC include)
target_link_libraries(enctrack_local PUBLIC ${local_dependencies})

include(CMakePackageConfigHelpers)
write_basic_package_version_file(enctrackConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
file(RELATIVE_PATH pkgconfig_to_prefix ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
function(install_pkg_config library private_flags)
  configure_file(enctrack.pc.in ${library}.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${library}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
install_pkg_config(enctrack-runtime ${runtime_flags})
install(DIRECTORY include/enctrack TYPE INCLUDE)
install(EXPORT library FILE enctrackConfig.cmake NAMESPACE enctrack::
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/enctrack)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enctrackConfigVersion.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/enctrack)
