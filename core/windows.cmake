# For 64-bit Windows with MinGW: the runtime without the network, and the binary of an FMU.
# `./run windows` sets CMAKE_PREFIX_PATH to the static libraries that it has cross-built.
foreach(layer support law cipher frame config block party)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS core/src/${layer}/*.c)
  list(APPEND sources ${found})
endforeach()
list(FILTER sources EXCLUDE REGEX "/(posix|stream_openssl)\\.c$")
foreach(name gmp sodium jansson)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  list(APPEND dependencies ${${name}_LIBRARY})
endforeach()

include_directories(core/include)
include_directories(SYSTEM ${CMAKE_PREFIX_PATH}/include)
add_compile_definitions(__USE_MINGW_ANSI_STDIO=1 SODIUM_STATIC XXH_INLINE_ALL ET_EXPORTING)
# GCC does not align the stack for AVX on Windows. Counts of bits are narrowed to GMP's long, which
# is harmless; .ci/narrow_words looks after the values.
add_compile_options(-Wa,-muse-unaligned-vector-move -Wno-conversion)
add_link_options(-static)

add_library(objects OBJECT ${sources})
target_include_directories(objects PRIVATE core/src)
add_library(enctrack_local STATIC $<TARGET_OBJECTS:objects>)
add_library(runtime SHARED $<TARGET_OBJECTS:objects>)
set_target_properties(runtime PROPERTIES OUTPUT_NAME enctrack-runtime)
foreach(library enctrack_local runtime)
  target_link_libraries(${library} PUBLIC ${dependencies} bcrypt pthread)
endforeach()
add_subdirectory(sfun/fmi)

add_executable(fmu_importer tests/fmi/importer.c)
target_include_directories(fmu_importer PRIVATE sfun sfun/fmi core/cli)
