find_library(cmocka_LIBRARY cmocka REQUIRED)
add_compile_options(-Wno-unused-parameter $<$<C_COMPILER_ID:Clang>:-Wno-string-concatenation>)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

file(GLOB support_sources CONFIGURE_DEPENDS core/support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC core/support)
target_link_libraries(test_support PUBLIC enctrack_inside ${cmocka_LIBRARY})

# Every test runs in the project's root, and finds the build in ENCTRACK_BUILD.
function(enctrack_test name label)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 300
    ENVIRONMENT ENCTRACK_BUILD=${PROJECT_BINARY_DIR})
endfunction()

file(GLOB core_tests CONFIGURE_DEPENDS core/*/test_*.c core/*/long_*.c core/*/soak_*.c)
foreach(source ${core_tests})
  get_filename_component(name ${source} NAME_WE)
  string(REGEX MATCH "^[a-z]+" label ${name})
  string(REPLACE test core label ${label})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  enctrack_test(${name} ${label} ${name})
endforeach()
set_tests_properties(soak_havoc soak_rlwe soak_runs soak_verify PROPERTIES TIMEOUT 900)
target_link_options(test_known_answers PRIVATE
  LINKER:--wrap=et_lwe_kernel_at,--wrap=et_rlwe_kernel_at,--wrap=et_limb_kernel_for)

# Few machines that run the tests have IFMA, yet each that has it chooses that kernel.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  foreach(test test_rlwe test_rlwe_kernels)
    add_executable(${test}_ifma core/cipher/${test}.c core/cipher/emulated_ifma.c)
    target_compile_options(${test}_ifma PRIVATE -Wno-psabi)
    target_link_libraries(${test}_ifma PRIVATE test_support)
    enctrack_test(${test}_ifma long ${test}_ifma)
  endforeach()
endif()

# A sanitizer and valgrind cannot share a process.
if(NOT ENCTRACK_SANITIZE)
  file(GLOB_RECURSE cipher_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/core/src/cipher/*.c)
  list(FILTER cipher_sources EXCLUDE REGEX "windows\\.c$")
  add_executable(taint core/cipher/taint.c ${cipher_sources})
  target_compile_definitions(taint PRIVATE ET_TAINT_SECRETS)
  target_link_libraries(taint PRIVATE test_support)
  enctrack_test(taint long valgrind --quiet $<TARGET_FILE:taint>)
endif()

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.sh)
foreach(script ${cli_tests})
  get_filename_component(name ${script} NAME_WE)
  enctrack_test(cli_${name} cli ${script})
endforeach()

# Real processes on a real clock. Debian's own Python is the one that has pymodbus.
add_executable(lying_server live/lying_server.c)
target_link_libraries(lying_server PRIVATE enctrack_inside)
find_program(SYSTEM_PYTHON python3 PATHS /usr/bin NO_DEFAULT_PATH)
file(GLOB live_tests CONFIGURE_DEPENDS live/test_*.py live/long_*.py)
foreach(script ${live_tests})
  get_filename_component(name ${script} NAME_WE)
  string(REGEX REPLACE "^test_.*" live label ${name})
  string(REGEX REPLACE "_.*" "" label ${label})
  enctrack_test(live_${name} ${label} ${SYSTEM_PYTHON} -B ${script})
endforeach()

enctrack_test(loops_test_industry long ${SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/loops/test_industry.py)

if(HAVE_ENCTRACK_OCTAVE)
  file(GLOB octave_tests CONFIGURE_DEPENDS octave/test_*.m octave/window_*.m)
  foreach(script ${octave_tests})
    get_filename_component(name ${script} NAME_WE)
    set(octave octave-cli)
    if(name MATCHES ^window)
      set(octave xvfb-run -a -s "-screen 0 1280x860x24" octave --no-gui)
    endif()
    enctrack_test(octave_${name} octave ${octave} --quiet --no-history --norc
      --path ${PROJECT_BINARY_DIR}/octave --path ${CMAKE_CURRENT_SOURCE_DIR}/octave
      --eval "run_blocks ('${script}')")
  endforeach()
  set_tests_properties(octave_window_explore PROPERTIES RESOURCE_LOCK display)
endif()

if(HAVE_ENCTRACK_OCTAVE AND HAVE_ENCTRACK_XCOS)
  file(GLOB delivery_tests CONFIGURE_DEPENDS delivery/test_*.sh)
  foreach(script ${delivery_tests})
    get_filename_component(name ${script} NAME_WE)
    enctrack_test(delivery_${name} delivery ${script})
  endforeach()
  set_tests_properties(delivery_test_atoms delivery_test_install delivery_test_locale delivery_test_manual
    PROPERTIES RESOURCE_LOCK display)
endif()

add_executable(party ${PROJECT_SOURCE_DIR}/models/parties/party.c)
target_link_libraries(party PRIVATE runtime_static)

# Built with the tests, so that they are compiled and linted with them.
file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.c)
add_executable(bench_suite ${bench_sources})
target_link_libraries(bench_suite PRIVATE test_support ${CMAKE_DL_LIBS})
target_include_directories(bench_suite PRIVATE ../sfun ../sfun/fmi ../core/cli)
target_compile_definitions(bench_suite PRIVATE FMU_BINARY="$<TARGET_FILE:enctrack_fmu>")
file(GLOB fuzz_targets fuzz/*.c)
add_library(compiled_only OBJECT ${fuzz_targets} stored/version1/program/party.c
  ${PROJECT_SOURCE_DIR}/core/src/net/socket_absent.c)
target_link_libraries(compiled_only PRIVATE enctrack_inside)

file(GLOB s_functions ${PROJECT_SOURCE_DIR}/sfun/simulink/*.c)
add_executable(test_host sfun/test_host.c sfun/host.c ${s_functions})
target_include_directories(test_host PRIVATE sfun ${PROJECT_SOURCE_DIR}/sfun)
target_link_libraries(test_host PRIVATE test_support enctrack_blocks)
enctrack_test(sfun_test_host core test_host)
add_executable(test_deployed sfun/test_deployed.c sfun/host.c ${s_functions})
target_include_directories(test_deployed PRIVATE sfun ${PROJECT_SOURCE_DIR}/sfun ../core/include)
target_link_libraries(test_deployed PRIVATE enctrack_deployed_blocks ${cmocka_LIBRARY})

add_executable(fmu_importer fmi/importer.c)
target_include_directories(fmu_importer PRIVATE ../sfun ../sfun/fmi ../core/cli ../core/include)
target_link_libraries(fmu_importer PRIVATE ${CMAKE_DL_LIBS})
enctrack_test(fmi_test_archive fmi ${SYSTEM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/fmi/test_archive.py)
enctrack_test(narrow_words core ${PROJECT_SOURCE_DIR}/.ci/narrow_words)

if(HAVE_ENCTRACK_XCOS)
  file(GLOB xcos_tests CONFIGURE_DEPENDS xcos/test_*.sce)
  foreach(script ${xcos_tests})
    get_filename_component(name ${script} NAME_WE)
    enctrack_test(xcos_${name} xcos
      ${PROJECT_SOURCE_DIR}/sfun/xcos/batch.sh ${PROJECT_BINARY_DIR}/xcos ${script})
    set_tests_properties(xcos_${name} PROPERTIES RESOURCE_LOCK display
      PASS_REGULAR_EXPRESSION "[1-9][0-9]* passed, 0 failed")
  endforeach()
endif()

# What is slow or must wait for the display starts first, so that no core idles at the end.
get_property(all_tests DIRECTORY PROPERTY TESTS)
foreach(name ${all_tests})
  get_test_property(${name} RESOURCE_LOCK lock)
  if(lock OR name MATCHES "relay|^long")
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
endforeach()
