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
set(BSREFINE_CARGO_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(BSREFINE_RUST_TARGET "" CACHE STRING "Rust's target triple, when cross-compiling")

# `cmake --install` takes Release unless told otherwise, so `cmake --build` must too.
if(top_level AND CMAKE_GENERATOR STREQUAL "Ninja Multi-Config" AND NOT CMAKE_DEFAULT_BUILD_TYPE
   AND Release IN_LIST CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_DEFAULT_BUILD_TYPE Release)
endif()

include(GNUInstallDirs)
include(cmake/Core.cmake)
include(cmake/Legacy.cmake)
if(BSREFINE_INSTALL)
  include(cmake/Install.cmake)
endif()
