# Builds the library with Cargo, as the imported target minisum::minisum. docs/c.md shows its use.

# From this version on, a variable that the parent has set wins over its default here.
cmake_minimum_required(VERSION 3.21)
project(minisum LANGUAGES C)

find_program(MINISUM_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH REQUIRED)
set(MINISUM_RUST_TARGET "" CACHE STRING "Rust's name for the target; by default, it follows the C compiler and its flags")
set(MINISUM_PROFILE "" CACHE STRING "Cargo's profile; by default, firmware for a board and release for a host")
set(MINISUM_CARGO_FLAGS "" CACHE STRING "A list of further arguments for cargo build")
set(MINISUM_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where Cargo builds")
option(MINISUM_ISOLATE "Export only the functions of minisum.h, where the tools allow it" ON)

include(cmake/rust_target.cmake)
set(target "${MINISUM_RUST_TARGET}")
if(NOT target AND CMAKE_CROSSCOMPILING)
  minisum_rust_target(target)
endif()
set(is_board FALSE)
if(target MATCHES "-none(-|$)")
  set(is_board TRUE)
endif()

set(profile "${MINISUM_PROFILE}")
if(NOT profile AND is_board)
  set(profile firmware)
elseif(NOT profile)
  set(profile release)
endif()
string(REGEX REPLACE "^dev$" debug profile_folder "${profile}")

# Cargo looks for the workspace along the path as it is given.
file(REAL_PATH Cargo.toml manifest)
set(build "${MINISUM_CARGO}" build --manifest-path "${manifest}" --profile "${profile}")
list(APPEND build --target-dir "${MINISUM_TARGET_DIR}" ${MINISUM_CARGO_FLAGS})
if(target)
  list(APPEND build --target "${target}")
endif()
set(name libminisum_ffi.a)
if(MSVC)
  set(name minisum_ffi.lib)
endif()
get_filename_component(archive "${MINISUM_TARGET_DIR}/${target}/${profile_folder}/${name}" ABSOLUTE)

# Only Cargo knows whether the archive is out of date, so it always runs.
add_custom_target(minisum_cargo COMMAND ${build} BYPRODUCTS "${archive}" USES_TERMINAL VERBATIM)

find_program(MINISUM_SHELL sh NO_CMAKE_FIND_ROOT_PATH)
execute_process(COMMAND "${CMAKE_LINKER}" --version OUTPUT_VARIABLE linker ERROR_QUIET)
set(library "${archive}")
set(steps minisum_cargo)
if(MINISUM_ISOLATE AND MINISUM_SHELL AND linker MATCHES "^GNU ld" AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
  set(library "${CMAKE_CURRENT_BINARY_DIR}/libminisum.a")
  set(steps minisum_isolate)
  add_custom_command(
    OUTPUT "${library}"
    COMMAND "${CMAKE_COMMAND}" -E env "READELF=${CMAKE_READELF}" "LD=${CMAKE_LINKER}"
            "OBJCOPY=${CMAKE_OBJCOPY}" "AR=${CMAKE_AR}"
            "${MINISUM_SHELL}" "${CMAKE_CURRENT_SOURCE_DIR}/isolate.sh" "${archive}" "${library}"
    DEPENDS minisum_cargo "${archive}" isolate.sh
    VERBATIM)
  add_custom_target(minisum_isolate DEPENDS "${library}")
elseif(MINISUM_ISOLATE)
  message(WARNING "Without sh and GNU ld for ELF, minisum also exports Rust's own symbols. MINISUM_ISOLATE=OFF accepts that.")
endif()

add_library(minisum::minisum STATIC IMPORTED GLOBAL)
add_dependencies(minisum::minisum ${steps})
set_target_properties(minisum::minisum PROPERTIES IMPORTED_LOCATION "${library}")
target_include_directories(minisum::minisum INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}/include")

# On a board, the whole library would not fit. On a host, Rust's standard library needs the system's.
if(is_board)
  target_link_options(minisum::minisum INTERFACE LINKER:--gc-sections)
elseif(WIN32)
  target_link_libraries(minisum::minisum INTERFACE ntdll userenv ws2_32 dbghelp)
else()
  find_package(Threads REQUIRED)
  target_link_libraries(minisum::minisum INTERFACE m ${CMAKE_THREAD_LIBS_INIT} ${CMAKE_DL_LIBS})
endif()
