find_library(cmocka_LIBRARY cmocka REQUIRED)
add_compile_options(-Wno-unused-parameter)
add_library(test_support STATIC core/support.c core/parties.c)
target_include_directories(test_support PUBLIC core)
target_link_libraries(test_support PUBLIC enctrack_core ${cmocka_LIBRARY})

# Every test runs in the project's root, and finds the build in ENCTRACK_BUILD.
function(enctrack_test name label)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 600
    ENVIRONMENT ENCTRACK_BUILD=${PROJECT_BINARY_DIR})
endfunction()

file(GLOB core_tests CONFIGURE_DEPENDS core/test_*.c core/long_*.c)
foreach(source ${core_tests})
  get_filename_component(name ${source} NAME_WE)
  string(REGEX MATCH "^[a-z]+" label ${name})
  string(REPLACE test core label ${label})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  enctrack_test(${name} ${label} ${name})
endforeach()

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.sh)
foreach(script ${cli_tests})
  get_filename_component(name ${script} NAME_WE)
  enctrack_test(cli_${name} cli ${script})
endforeach()

if(HAVE_ENCTRACK_OCTAVE)
  file(GLOB octave_tests CONFIGURE_DEPENDS octave/test_*.m)
  foreach(script ${octave_tests})
    get_filename_component(name ${script} NAME_WE)
    enctrack_test(octave_${name} octave octave-cli --quiet --no-history --norc
      --path ${PROJECT_BINARY_DIR}/octave --path ${CMAKE_CURRENT_SOURCE_DIR}/octave
      --eval "run_blocks ('${script}')")
  endforeach()
endif()
