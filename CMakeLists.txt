# Builds with Cargo, and defines bmsearch::shared and bmsearch::static, as the installed package does.
cmake_minimum_required(VERSION 3.16)
file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(bmsearch VERSION ${version} LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(BMSEARCH_INSTALL "Install bmsearch with the project" ${is_top_level})
find_program(BMSEARCH_CARGO cargo HINTS ENV PATH "$ENV{HOME}/.cargo/bin" NO_CMAKE_FIND_ROOT_PATH)
if(NOT BMSEARCH_CARGO)
  message(FATAL_ERROR "Building bmsearch needs Rust's cargo")
endif()
include(packaging/rust_target.cmake)

# Cargo only compiles. The C toolchain links, so Rust needs no linker for the target.
set(archive "${PROJECT_BINARY_DIR}/cargo/${rust_target}/release/libbmsearch.a")
if(MSVC)
  set(archive "${PROJECT_BINARY_DIR}/cargo/${rust_target}/release/bmsearch.lib")
elseif(NOT APPLE AND NOT WIN32)
  set(objcopy "${CMAKE_OBJCOPY}")
endif()
if(rust_target)
  set(target_flag --target "${rust_target}")
endif()
set(object "${PROJECT_BINARY_DIR}/bmsearch${CMAKE_C_OUTPUT_EXTENSION}")
add_custom_target(bmsearch_build
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=CARGO_BUILD_TARGET CARGO_PROFILE_RELEASE_LTO=true
    "${BMSEARCH_CARGO}" rustc --release --locked --crate-type staticlib ${target_flag} --target-dir "${PROJECT_BINARY_DIR}/cargo"
  COMMAND "${CMAKE_COMMAND}" "-DARCHIVE=${archive}" "-DOBJECT=${object}" "-DOBJCOPY=${objcopy}" -P packaging/prune.cmake
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS "${object}"
  VERBATIM)

foreach(kind static shared)
  string(TOUPPER ${kind} type)
  add_library(bmsearch_${kind} ${type} "${object}")
  add_library(bmsearch::${kind} ALIAS bmsearch_${kind})
  add_dependencies(bmsearch_${kind} bmsearch_build)
  set_target_properties(bmsearch_${kind} PROPERTIES OUTPUT_NAME bmsearch LINKER_LANGUAGE C)
  target_include_directories(bmsearch_${kind} INTERFACE "${PROJECT_SOURCE_DIR}/include")
endforeach()
set_target_properties(bmsearch_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0 WINDOWS_EXPORT_ALL_SYMBOLS ON)
if(WIN32)
  set_target_properties(bmsearch_shared PROPERTIES PREFIX "")
endif()
if(MSVC)
  set_target_properties(bmsearch_shared PROPERTIES IMPORT_SUFFIX .dll.lib)
endif()

if(NOT BMSEARCH_INSTALL)
  return()
endif()
include(GNUInstallDirs)
install(TARGETS bmsearch_static bmsearch_shared)
install(FILES include/bmsearch.h include/bmsearch.hpp TYPE INCLUDE)

find_program(BMSEARCH_AWK awk NO_CMAKE_FIND_ROOT_PATH)
if(BMSEARCH_AWK)
  execute_process(COMMAND "${BMSEARCH_AWK}" -v version=${PROJECT_VERSION} -f packaging/manual.awk include/bmsearch.h
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_FILE "${PROJECT_BINARY_DIR}/bmsearch.3")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/bmsearch.h)
  install(FILES "${PROJECT_BINARY_DIR}/bmsearch.3" DESTINATION "${CMAKE_INSTALL_MANDIR}/man3")
endif()

if(WIN32)
  file(RELATIVE_PATH shared_from_libdir "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_BINDIR}/bmsearch.dll")
  set(import_library "$<TARGET_LINKER_FILE_NAME:bmsearch_shared>")
else()
  set(shared_from_libdir "$<TARGET_SONAME_FILE_NAME:bmsearch_shared>")
endif()
file(READ packaging/install.cmake.in script)
string(CONFIGURE "${script}" script @ONLY)
file(GENERATE OUTPUT "${PROJECT_BINARY_DIR}/install-$<CONFIG>.cmake" CONTENT "${script}")
install(SCRIPT "${PROJECT_BINARY_DIR}/install-$<CONFIG>.cmake")
