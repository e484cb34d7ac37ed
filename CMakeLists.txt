cmake_minimum_required(VERSION 3.18)

file(STRINGS core/include/enctrack/api.h version_line REGEX "define ET_VERSION")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(enctrack VERSION ${version} LANGUAGES C
  DESCRIPTION "Tracking control over homomorphically encrypted data")

# ON fails without the host, AUTO builds the part if the host is there.
set(ENCTRACK_OCTAVE AUTO CACHE STRING "Build the Octave toolbox: ON, OFF or AUTO")
option(ENCTRACK_TESTS "Build the tests" OFF)
option(ENCTRACK_WERROR "Treat compiler warnings as errors" OFF)
option(ENCTRACK_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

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

add_subdirectory(core)
add_subdirectory(octave)
if(ENCTRACK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
