cmake_minimum_required(VERSION 3.20)

file(STRINGS Cargo.toml version_line REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(bsrefine VERSION ${version} LANGUAGES C
        DESCRIPTION "Knot insertion and degree elevation for B-splines and NURBS")

# The number in the SONAME. It follows the ABI, which only grows, and not the release.
set(BSREFINE_ABI 1)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(BSREFINE_INSTALL "Add bsrefine's install rules" ${top_level})
option(BSREFINE_THREADS "Let batches and large patches use threads" ON)
option(BSREFINE_STRIP "Leave debug information out of the shared libraries" ON)
set(BSREFINE_CARGO_FLAGS --locked CACHE STRING "Flags for cargo, such as --frozen")
set(BSREFINE_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(BSREFINE_RUST_TARGET "" CACHE STRING "Rust's target triple, if it is not to be derived")

# Both kinds of library are built, unless BUILD_SHARED_LIBS chooses one. A parent project's setting
# is about its own libraries, and it may link either of ours by name.
set(BSREFINE_WANTS_SHARED ON)
set(BSREFINE_WANTS_STATIC ON)
if(top_level AND DEFINED BUILD_SHARED_LIBS)
  if(BUILD_SHARED_LIBS)
    set(BSREFINE_WANTS_STATIC OFF)
  else()
    set(BSREFINE_WANTS_SHARED OFF)
  endif()
endif()

# `cmake --install` takes Release unless told otherwise, so `cmake --build` must too.
if(top_level AND CMAKE_GENERATOR STREQUAL "Ninja Multi-Config" AND NOT CMAKE_DEFAULT_BUILD_TYPE
   AND Release IN_LIST CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_DEFAULT_BUILD_TYPE Release)
endif()

include(GNUInstallDirs)
include(cmake/Exports.cmake)
include(cmake/RustTarget.cmake)
bsrefine_header_functions(BSREFINE_FUNCTIONS)
include(cmake/Cargo.cmake)
include(cmake/Core.cmake)
include(cmake/Legacy.cmake)
if(BSREFINE_INSTALL)
  include(cmake/Install.cmake)
endif()
