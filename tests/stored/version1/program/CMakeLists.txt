# Builds the example against an installed enctrack.
cmake_minimum_required(VERSION 3.19)
project(party LANGUAGES C)

find_package(enctrack REQUIRED)
add_executable(party party.c)
target_link_libraries(party PRIVATE enctrack::enctrack)
