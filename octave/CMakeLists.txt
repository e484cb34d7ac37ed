find_program(MKOCTFILE mkoctfile)
optional_part(ENCTRACK_OCTAVE "${MKOCTFILE}" "mkoctfile (Debian: octave-dev)")
if(NOT HAVE_ENCTRACK_OCTAVE)
  return()
endif()

execute_process(COMMAND ${MKOCTFILE} -p OCTINCLUDEDIR
  OUTPUT_VARIABLE octave_headers OUTPUT_STRIP_TRAILING_WHITESPACE)
file(GLOB gateway_sources CONFIGURE_DEPENDS src/*.c)
add_library(enctrack_mex MODULE ${gateway_sources})
set_target_properties(enctrack_mex PROPERTIES PREFIX "" SUFFIX .mex OUTPUT_NAME __enctrack__)
target_include_directories(enctrack_mex SYSTEM PRIVATE ${octave_headers})
target_link_libraries(enctrack_mex PRIVATE enctrack_core)
target_link_options(enctrack_mex PRIVATE ${stay_loaded}
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/src/exports.map)

# With this link, the build folder alone is a toolbox for addpath.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/+enctrack ${CMAKE_CURRENT_BINARY_DIR}/+enctrack SYMBOLIC)

install(TARGETS enctrack_mex DESTINATION ${toolboxes}/octave)
install(DIRECTORY +enctrack DESTINATION ${toolboxes}/octave)
install(DIRECTORY ../models DESTINATION ${toolboxes}/octave FILES_MATCHING PATTERN *.json
  PATTERN parties EXCLUDE)

add_custom_target(octave_package COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
  -DWORK=${CMAKE_CURRENT_BINARY_DIR}/assembly -DPROJECT_VERSION=${PROJECT_VERSION}
  -DTARBALL=${PROJECT_BINARY_DIR}/enctrack-${PROJECT_VERSION}.tar.gz
  -P ${CMAKE_CURRENT_SOURCE_DIR}/package/assemble.cmake)
