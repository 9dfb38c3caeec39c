# Builds host.c, or with a toolchain file board.c.

cmake_minimum_required(VERSION 3.21)
project(minisum_example LANGUAGES C)

add_subdirectory(.. minisum)

if(CMAKE_CROSSCOMPILING)
  add_executable(example board.c)
  target_link_options(example PRIVATE -nostartfiles "-T${CMAKE_CURRENT_SOURCE_DIR}/board.ld")
else()
  add_executable(example host.c)
endif()
target_link_libraries(example PRIVATE minisum::minisum)
