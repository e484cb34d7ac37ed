# Makes the tarball for `pkg install`. Takes SOURCE, WORK, TARBALL and PROJECT_VERSION.
set(top ${WORK}/enctrack)
file(REMOVE_RECURSE ${WORK})
file(COPY ${SOURCE}/octave/src ${SOURCE}/octave/package/INDEX DESTINATION ${top})
file(COPY ${SOURCE}/octave/package/Makefile DESTINATION ${top}/src)
file(COPY ${SOURCE}/core/include ${SOURCE}/core/src DESTINATION ${top}/src/core
  PATTERN live EXCLUDE PATTERN device EXCLUDE PATTERN *windows.c EXCLUDE)
file(COPY ${SOURCE}/octave/+enctrack DESTINATION ${top}/inst)
file(COPY ${SOURCE}/models DESTINATION ${top}/inst FILES_MATCHING PATTERN *.json PATTERN *.m
  PATTERN parties EXCLUDE)
configure_file(${SOURCE}/LICENSE ${top}/COPYING COPYONLY)
string(TIMESTAMP package_date %Y-%m-%d UTC)
configure_file(${SOURCE}/octave/package/DESCRIPTION.in ${top}/DESCRIPTION)
execute_process(COMMAND ${CMAKE_COMMAND} -E tar czf ${TARBALL} enctrack
  WORKING_DIRECTORY ${WORK} COMMAND_ERROR_IS_FATAL ANY)
