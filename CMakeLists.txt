cmake_minimum_required(VERSION 3.19)

file(STRINGS core/include/enctrack/api.h version_line REGEX "define ET_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(enctrack VERSION ${version} LANGUAGES C
  DESCRIPTION "Tracking control over homomorphically encrypted data")

# ON fails without the host, AUTO builds the part if the host is there.
set(ENCTRACK_OCTAVE AUTO CACHE STRING "Build the Octave toolbox: ON, OFF or AUTO")
set(ENCTRACK_XCOS AUTO CACHE STRING "Build the Xcos toolbox: ON, OFF or AUTO")
set(ENCTRACK_ZEROMQ AUTO CACHE STRING "Build the remote controller: ON, OFF or AUTO")
option(ENCTRACK_TESTS "Build the tests" OFF)
option(ENCTRACK_WERROR "Treat compiler warnings as errors" OFF)
option(ENCTRACK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(ENCTRACK_FUZZ "Build the libFuzzer targets as the only tests; needs clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
include(GNUInstallDirs)

add_compile_definitions(_GNU_SOURCE)
# Fused multiply-adds would make a trace in doubles depend on the processor.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes
  -Wmissing-prototypes -Wconversion -Wno-sign-conversion $<$<BOOL:${ENCTRACK_WERROR}>:-Werror>)
if(ENCTRACK_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=address,undefined)
endif()
if(ENCTRACK_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Sets HAVE_<option> from the option and from whether its host was found.
function(optional_part option found what)
  if(${option} STREQUAL "ON" AND NOT found)
    message(FATAL_ERROR "${option} is ON, but ${what} was not found.")
  elseif(${option} AND found)
    set(HAVE_${option} TRUE CACHE INTERNAL "")
  else()
    set(HAVE_${option} FALSE CACHE INTERNAL "")
  endif()
endfunction()

# FLINT keeps caches for each thread, so a host must not unload it along with a module.
set(stay_loaded LINKER:-z,nodelete)

set(toolboxes ${CMAKE_INSTALL_LIBDIR}/enctrack)
add_subdirectory(core)
add_subdirectory(octave)
add_subdirectory(sfun)
enable_testing()
if(ENCTRACK_FUZZ)
  add_subdirectory(tests/fuzz)
elseif(ENCTRACK_TESTS)
  add_subdirectory(tests)
endif()

install(DIRECTORY models DESTINATION ${CMAKE_INSTALL_DATADIR}/enctrack)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The enctrack developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "octave, gnuplot-nox, fonts-freefont-otf")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "octave-control, scilab, scilab-doc")
include(CPack)
