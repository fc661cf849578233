# A user's project: it takes the installed package, or the source with -DARCHIVE=... or -DSOURCE=...
cmake_minimum_required(VERSION 3.24)
project(consumer LANGUAGES C)

if(ARCHIVE)
  include(FetchContent)
  FetchContent_Declare(bmsearch URL "${ARCHIVE}")
  FetchContent_MakeAvailable(bmsearch)
elseif(SOURCE)
  add_subdirectory("${SOURCE}" bmsearch)
else()
  find_package(bmsearch 0.1 REQUIRED)
endif()

foreach(kind shared static)
  add_executable(with_${kind} ../../examples/quick_start.c)
  target_link_libraries(with_${kind} PRIVATE bmsearch::${kind})
endforeach()
