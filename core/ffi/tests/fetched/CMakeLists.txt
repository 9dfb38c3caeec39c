# Takes the library through FetchContent, with the board named as vendors' projects do it.

cmake_minimum_required(VERSION 3.21)
set(CMAKE_SYSTEM_NAME Generic)
set(CMAKE_C_COMPILER arm-none-eabi-gcc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
project(fetched LANGUAGES C)

set(cpu -mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16)
add_compile_options(${cpu})
add_link_options(${cpu})

include(FetchContent)
file(REAL_PATH ../../../.. checkout)
FetchContent_Declare(minisum SOURCE_DIR "${checkout}" SOURCE_SUBDIR core/ffi)
FetchContent_MakeAvailable(minisum)

add_executable(example "${minisum_SOURCE_DIR}/core/ffi/examples/board.c")
target_link_options(example PRIVATE -nostartfiles "-T${minisum_SOURCE_DIR}/core/ffi/examples/board.ld")
target_link_libraries(example PRIVATE minisum::minisum)
