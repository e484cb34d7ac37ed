# The binary of every FMU. `enctrack fmu` finds it in fmi/, in a folder that is named for its system.
include(../sources.cmake)
add_library(enctrack_fmu MODULE fmi2.c fmi3.c unit.c unused.c ${runtime_sources} ../designed_absent.c)
target_include_directories(enctrack_fmu PRIVATE .. ${PROJECT_SOURCE_DIR}/core/cli)
target_link_libraries(enctrack_fmu PRIVATE enctrack_local)
set(parts ${PROJECT_BINARY_DIR}/fmi)
set_target_properties(enctrack_fmu PROPERTIES PREFIX "" OUTPUT_NAME enctrack C_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY ${parts}/$<IF:$<BOOL:${WIN32}>,windows,linux>)
if(WIN32)
  target_link_options(enctrack_fmu PRIVATE -s)
  return()
endif()

set_target_properties(enctrack_fmu PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN)
target_link_options(enctrack_fmu PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_custom_command(TARGET enctrack_fmu POST_BUILD
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/gather.sh $<TARGET_FILE:enctrack_fmu> VERBATIM)
install(DIRECTORY ${parts} DESTINATION ${toolboxes})
