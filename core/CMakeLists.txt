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

# The command, the hosts and the tests link this, so none needs a library path.
add_library(enctrack_core STATIC ${sources})
set_target_properties(enctrack_core PROPERTIES C_VISIBILITY_PRESET hidden)
target_include_directories(enctrack_core PUBLIC include src)
target_link_libraries(enctrack_core PUBLIC ${dependencies})

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(enctrack_cli ${cli_sources})
set_target_properties(enctrack_cli PROPERTIES OUTPUT_NAME enctrack)
target_link_libraries(enctrack_cli PRIVATE enctrack_core)
