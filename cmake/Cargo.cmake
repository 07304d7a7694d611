# The target bsrefine_cargo, which has cargo build the Rust code and leaves it in BSREFINE_ARCHIVE.

find_program(BSREFINE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

# With Microsoft's file names, bsrefine.lib is the import library, whichever compiler is used.
string(COMPARE EQUAL "${CMAKE_STATIC_LIBRARY_SUFFIX}" .lib BSREFINE_MICROSOFT_NAMES)
set(cargo_archive_name "${CMAKE_STATIC_LIBRARY_PREFIX}bsrefine${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(BSREFINE_ARCHIVE_NAME "${cargo_archive_name}")
if(BSREFINE_MICROSOFT_NAMES)
  set(BSREFINE_ARCHIVE_NAME bsrefine_static.lib)
endif()
set(BSREFINE_ARCHIVE "${PROJECT_BINARY_DIR}/${BSREFINE_ARCHIVE_NAME}")

set(cargo "${BSREFINE_CARGO}")
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
  list(PREPEND cargo "${CMAKE_COMMAND}" -E env "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()

separate_arguments(cargo_flags NATIVE_COMMAND "${BSREFINE_CARGO_FLAGS}")
list(APPEND cargo_flags --release --package bsrefine --lib --crate-type staticlib)
if(NOT BSREFINE_THREADS)
  list(APPEND cargo_flags --no-default-features)
endif()

# The target is always named. Otherwise cargo's own settings could choose one, and the archive would
# be written to a folder other than the one it is taken from.
bsrefine_rust_targets(rust_targets)
message(STATUS "bsrefine: the Rust target is ${rust_targets}")
set(cargo_archives "")
foreach(rust_target IN LISTS rust_targets)
  list(APPEND cargo_flags --target ${rust_target})
  list(APPEND cargo_archives "${BSREFINE_CARGO_DIR}/${rust_target}/release/${cargo_archive_name}")
endforeach()

list(LENGTH cargo_archives archive_count)
if(archive_count GREATER 1)
  set(collect lipo -create ${cargo_archives} -output "${BSREFINE_ARCHIVE}")
elseif(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF)
  set(names_file "${PROJECT_BINARY_DIR}/bsrefine_functions.txt")
  list(JOIN BSREFINE_FUNCTIONS "\n" lines)
  file(CONFIGURE OUTPUT "${names_file}" CONTENT "${lines}\n")
  set(collect "${CMAKE_COMMAND}"
    "-DINPUT=${cargo_archives}" "-DOUTPUT=${BSREFINE_ARCHIVE}" "-DNAMES=${names_file}"
    "-DLINKER=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}" "-DNM=${CMAKE_NM}"
    -P "${CMAKE_CURRENT_LIST_DIR}/HideNames.cmake")
else()
  message(STATUS "bsrefine: on this platform the static library keeps Rust's global names")
  set(collect "${CMAKE_COMMAND}" -E copy_if_different ${cargo_archives} "${BSREFINE_ARCHIVE}")
endif()

# Cargo knows what is out of date, so it always runs.
add_custom_target(bsrefine_cargo ALL
  COMMAND ${cargo} rustc ${cargo_flags} --target-dir "${BSREFINE_CARGO_DIR}"
  COMMAND ${collect}
  BYPRODUCTS "${BSREFINE_ARCHIVE}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)
