add_subdirectory(fmi)

include(sources.cmake)
add_library(enctrack_adapter OBJECT ${runtime_sources} designed.c designs.c loops.c signals.c)
set_target_properties(enctrack_adapter PROPERTIES C_VISIBILITY_PRESET hidden)
target_include_directories(enctrack_adapter PUBLIC .)
target_link_libraries(enctrack_adapter PUBLIC enctrack_core)

# The S-functions are separate MEX files, so they must share one adapter to share their keys.
add_library(enctrack_blocks SHARED)
target_link_libraries(enctrack_blocks PRIVATE enctrack_adapter)

# The same for deployed folders alone. It loads no C++ library, of which MATLAB has its own.
add_library(enctrack_deployed_blocks SHARED ${runtime_sources} designed_absent.c)
target_link_libraries(enctrack_deployed_blocks PRIVATE enctrack_local)

# With these links, the build folder has the layout of an installed one.
set(simulink ${PROJECT_BINARY_DIR}/simulink)
foreach(library enctrack_blocks enctrack_deployed_blocks)
  set_target_properties(${library} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${simulink} C_VISIBILITY_PRESET hidden)
  target_link_options(${library} PRIVATE ${stay_loaded}
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/simulink/exports.map)
  install(TARGETS ${library} DESTINATION ${toolboxes}/simulink)
endforeach()
file(GLOB simulink_files simulink/*.c simulink/*.inc simulink/*.m adapter.h)
file(MAKE_DIRECTORY ${simulink})
foreach(path ${simulink_files} ${PROJECT_SOURCE_DIR}/core/include/enctrack)
  get_filename_component(name ${path} NAME)
  file(CREATE_LINK ${path} ${simulink}/${name} SYMBOLIC)
endforeach()
install(FILES ${simulink_files} DESTINATION ${toolboxes}/simulink)
install(DIRECTORY ../core/include/enctrack DESTINATION ${toolboxes}/simulink)

find_path(SCILAB_HEADERS scicos_block4.h PATH_SUFFIXES scilab)
optional_part(ENCTRACK_XCOS "${SCILAB_HEADERS}" "Scilab's headers (Debian: scilab-include)")
if(NOT HAVE_ENCTRACK_XCOS)
  return()
endif()

set(toolbox ${PROJECT_BINARY_DIR}/xcos)
add_library(enctrack_xcos MODULE xcos/block.c xcos/request.c)
set_target_properties(enctrack_xcos PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${toolbox})
target_include_directories(enctrack_xcos SYSTEM PRIVATE ${SCILAB_HEADERS})
target_link_libraries(enctrack_xcos PRIVATE enctrack_adapter)
target_link_options(enctrack_xcos PRIVATE ${stay_loaded}
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/xcos/exports.map)

configure_file(xcos/loader.sce ${toolbox}/loader.sce COPYONLY)
foreach(folder xcos/macros xcos/icons ../models)
  get_filename_component(name ${folder} NAME)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${toolbox}/${name} SYMBOLIC)
endforeach()

# Compiling the help starts Scilab, so only the targets that use Xcos ask for it.
set(help ${toolbox}/jar/scilab_en_US_help.jar)
add_custom_command(OUTPUT ${help}
  COMMAND timeout 300 ${CMAKE_CURRENT_SOURCE_DIR}/xcos/batch.sh ${toolbox}
    ${CMAKE_CURRENT_SOURCE_DIR}/xcos/make_help.sce
  DEPENDS xcos/make_help.sce xcos/macros/enctrack_blocks.sci)
add_custom_target(xcos_help DEPENDS ${help})
add_dependencies(xcos_help enctrack_xcos)

add_custom_target(atoms_package COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DTOOLBOX=${toolbox}
  -DWORK=${CMAKE_CURRENT_BINARY_DIR}/atoms -DPROJECT_VERSION=${PROJECT_VERSION}
  -DARCHIVE=${PROJECT_BINARY_DIR}/enctrack-atoms-${PROJECT_VERSION}.tar.gz -P ${CMAKE_CURRENT_SOURCE_DIR}/xcos/atoms.cmake)
add_dependencies(atoms_package xcos_help)

install(TARGETS enctrack_xcos DESTINATION ${toolboxes}/xcos)
install(FILES xcos/loader.sce DESTINATION ${toolboxes}/xcos)
install(DIRECTORY xcos/macros xcos/icons ../models DESTINATION ${toolboxes}/xcos
  PATTERN parties EXCLUDE)
install(DIRECTORY ${toolbox}/jar DESTINATION ${toolboxes}/xcos OPTIONAL)
