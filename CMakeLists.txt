# For FetchContent and add_subdirectory: builds with the Makefile, and defines the same targets as
# the installed package.
cmake_minimum_required(VERSION 3.16)
project(bmsearch LANGUAGES C)

if(CMAKE_CROSSCOMPILING OR WIN32)
  message(FATAL_ERROR "This builds bmsearch for a Unix host only; see docs/platforms.md for other targets")
endif()
find_program(BMSEARCH_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
find_program(BMSEARCH_MAKE NAMES gmake make)
if(NOT BMSEARCH_CARGO OR NOT BMSEARCH_MAKE)
  message(FATAL_ERROR "Building bmsearch needs Rust's cargo, and GNU make")
endif()

set(package "${CMAKE_CURRENT_BINARY_DIR}/cargo/package-c")
set(static "${package}/libbmsearch.a")
if(APPLE)
  set(shared "${package}/libbmsearch.0.dylib")
else()
  set(shared "${package}/libbmsearch.so.0")
endif()

add_custom_target(bmsearch_build
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${BMSEARCH_MAKE}" -C "${CMAKE_CURRENT_SOURCE_DIR}"
    "CARGO=${BMSEARCH_CARGO}" "CC=${CMAKE_C_COMPILER}" "CARGO_TARGET_DIR=${CMAKE_CURRENT_BINARY_DIR}/cargo"
  BYPRODUCTS "${static}" "${shared}"
  VERBATIM)

foreach(kind static shared)
  string(TOUPPER ${kind} type)
  add_library(bmsearch::${kind} ${type} IMPORTED GLOBAL)
  set_target_properties(bmsearch::${kind} PROPERTIES
    IMPORTED_LOCATION "${${kind}}"
    INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
  add_dependencies(bmsearch::${kind} bmsearch_build)
endforeach()
