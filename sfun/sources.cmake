# The adapter's part that needs the runtime alone, for each binary that holds it.
set(runtime_sources adapter.c deployed.c deployed_whole.c meeting.c ports.c sample.c)
list(TRANSFORM runtime_sources PREPEND ${CMAKE_CURRENT_LIST_DIR}/)
