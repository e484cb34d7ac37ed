# Makes the archive for atomsInstall. Takes SOURCE, TOOLBOX, WORK, ARCHIVE and PROJECT_VERSION.
set(top ${WORK}/enctrack)
file(REMOVE_RECURSE ${WORK})
file(COPY ${TOOLBOX}/libenctrack_xcos.so ${TOOLBOX}/loader.sce ${TOOLBOX}/jar ${SOURCE}/LICENSE
  ${SOURCE}/sfun/xcos/macros ${SOURCE}/sfun/xcos/icons ${SOURCE}/models DESTINATION ${top} PATTERN parties EXCLUDE)
string(TIMESTAMP package_date %Y-%m-%d UTC)
configure_file(${SOURCE}/sfun/xcos/DESCRIPTION.in ${top}/DESCRIPTION)
set(ENV{ENCTRACK_ATOMS} ${top})
execute_process(COMMAND timeout 300 ${SOURCE}/sfun/xcos/batch.sh ${TOOLBOX} ${SOURCE}/sfun/xcos/make_atoms.sce
  COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${CMAKE_COMMAND} -E tar czf ${ARCHIVE} enctrack
  WORKING_DIRECTORY ${WORK} COMMAND_ERROR_IS_FATAL ANY)
