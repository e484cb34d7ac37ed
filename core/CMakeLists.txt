include(runtime.cmake)
if(ENCTRACK_RUNTIME_ONLY)
  return()
endif()

find_library(flint_LIBRARY flint REQUIRED)
add_layers(enctrack_design_objects exact model interop attack design sim)
set(all_objects ${runtime_objects} $<TARGET_OBJECTS:enctrack_design_objects>)

# The command, the hosts and the tests link this, so none needs a library path.
add_library(enctrack_core STATIC ${all_objects})
target_include_directories(enctrack_core PUBLIC include)
target_link_libraries(enctrack_core PUBLIC ${flint_LIBRARY} ${runtime_dependencies})

# The same with the private headers, which only the command and the tests may use.
add_library(enctrack_inside INTERFACE)
target_include_directories(enctrack_inside INTERFACE src)
target_link_libraries(enctrack_inside INTERFACE enctrack_live enctrack_core)

add_public_library(enctrack SHARED enctrack ${all_objects})
target_link_libraries(enctrack PRIVATE ${flint_LIBRARY} ${runtime_dependencies})
target_link_options(enctrack PRIVATE ${stay_loaded})
install_pkg_config(enctrack "-lflint ${runtime_flags}")

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c cli/fmu/*.c)
add_executable(enctrack_cli ${cli_sources})
set_target_properties(enctrack_cli PROPERTIES OUTPUT_NAME enctrack)
target_link_libraries(enctrack_cli PRIVATE enctrack_inside)
find_library(zip_LIBRARY zip)
optional_part(ENCTRACK_FMU "${zip_LIBRARY}" "libzip (Debian: libzip-dev)")
file(RELATIVE_PATH installed_parts ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/enctrack/fmi)
target_include_directories(enctrack_cli PRIVATE cli)
target_compile_definitions(enctrack_cli PRIVATE FMU_INSTALLED_PARTS="${installed_parts}"
  FMU_PROCESSOR="${CMAKE_SYSTEM_PROCESSOR}" $<$<BOOL:${HAVE_ENCTRACK_FMU}>:FMU_HAS_LIBZIP>)
target_link_libraries(enctrack_cli PRIVATE $<$<BOOL:${HAVE_ENCTRACK_FMU}>:${zip_LIBRARY}>)
add_custom_command(TARGET enctrack_cli POST_BUILD
  COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:enctrack_cli> -DPAGE=enctrack.1
    -DVERSION=${PROJECT_VERSION} -P ${CMAKE_CURRENT_SOURCE_DIR}/cli/manual.cmake VERBATIM)

install(TARGETS enctrack_cli)
install(FILES cli/enctrack-server@.service DESTINATION lib/systemd/system)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/enctrack.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
