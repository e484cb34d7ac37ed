#!/usr/bin/env bash
# Another project takes enctrack from a git URL.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

mkdir "$scratch/source" "$scratch/user"
cp -r CMakeLists.txt core octave "$scratch/source"
cd "$scratch"
git -C source init -q -b main
git -C source add .
git -C source -c user.name=test -c user.email=test@localhost commit -qm "A copy"
cat >user/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.19)
project(user C)
include(FetchContent)
FetchContent_Declare(enctrack GIT_REPOSITORY file://$scratch/source GIT_TAG main)
FetchContent_MakeAvailable(enctrack)
add_executable(loop loop.c)
target_link_libraries(loop enctrack::enctrack)
END
awk '/^```/ { inside = $0 == "```c"; next } inside' "$OLDPWD/docs/c.md" >user/loop.c
{ cmake -S user -B build && cmake --build build -j 2 --target loop; } >"$err" 2>&1 || fail "it does not build"
has build/CMakeCache.txt "ENCTRACK_OCTAVE:STRING=OFF"
grep -qx 'CMAKE_BUILD_TYPE:STRING=' build/CMakeCache.txt || fail "it chose the user's build type"
cd "$OLDPWD"
"$scratch/build/loop" >"$out"
has "$out" ", ok"
