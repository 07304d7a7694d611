# Cargo builds the static library, and the C toolchain links the shared one from it. That leaves the
# SONAME, the install name and the import library to CMake, which knows each platform's way.

find_program(BSREFINE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" REQUIRED)

# With Microsoft's file names, bsrefine.lib is the import library, whichever compiler is used.
string(COMPARE EQUAL "${CMAKE_STATIC_LIBRARY_SUFFIX}" .lib BSREFINE_MICROSOFT_NAMES)
set(archive_name "${CMAKE_STATIC_LIBRARY_PREFIX}bsrefine${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(BSREFINE_ARCHIVE_NAME "${archive_name}")
if(BSREFINE_MICROSOFT_NAMES)
  set(BSREFINE_ARCHIVE_NAME bsrefine_static.lib)
endif()
set(BSREFINE_ARCHIVE "${PROJECT_BINARY_DIR}/${BSREFINE_ARCHIVE_NAME}")

# What Rust's standard library needs from the system.
if(WIN32)
  set(BSREFINE_SYSTEM_LIBS kernel32 ntdll userenv ws2_32 dbghelp)
elseif(APPLE)
  set(BSREFINE_SYSTEM_LIBS iconv m)
else()
  set(BSREFINE_SYSTEM_LIBS pthread ${CMAKE_DL_LIBS} m)
endif()

set(cargo "${BSREFINE_CARGO}")
set(rust_targets ${BSREFINE_RUST_TARGET})
if(APPLE AND CMAKE_OSX_DEPLOYMENT_TARGET)
  list(PREPEND cargo "${CMAKE_COMMAND}" -E env "MACOSX_DEPLOYMENT_TARGET=${CMAKE_OSX_DEPLOYMENT_TARGET}")
endif()
if(APPLE AND NOT rust_targets)
  set(rust_targets ${CMAKE_OSX_ARCHITECTURES})
  list(TRANSFORM rust_targets REPLACE "^arm64$" aarch64)
  list(TRANSFORM rust_targets APPEND -apple-darwin)
endif()

set(cargo_flags --release --locked --package bsrefine --lib --crate-type staticlib)
if(NOT BSREFINE_THREADS)
  list(APPEND cargo_flags --no-default-features)
endif()
set(archives "")
foreach(rust_target IN LISTS rust_targets)
  list(APPEND cargo_flags --target ${rust_target})
  list(APPEND archives "${BSREFINE_CARGO_DIR}/${rust_target}/release/${archive_name}")
endforeach()
if(NOT archives)
  set(archives "${BSREFINE_CARGO_DIR}/release/${archive_name}")
endif()
list(LENGTH archives archive_count)
if(archive_count GREATER 1)
  set(collect lipo -create ${archives} -output "${BSREFINE_ARCHIVE}")
else()
  set(collect "${CMAKE_COMMAND}" -E copy_if_different ${archives} "${BSREFINE_ARCHIVE}")
endif()

# Cargo knows what is out of date, so it always runs.
add_custom_target(bsrefine_cargo ALL
  COMMAND ${cargo} rustc ${cargo_flags} --target-dir "${BSREFINE_CARGO_DIR}"
  COMMAND ${collect}
  BYPRODUCTS "${BSREFINE_ARCHIVE}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

add_library(bsrefine_static INTERFACE)
add_dependencies(bsrefine_static bsrefine_cargo)
if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
  set(installed_archive "${CMAKE_INSTALL_LIBDIR}/${BSREFINE_ARCHIVE_NAME}")
else()
  set(installed_archive "$<INSTALL_PREFIX>/${CMAKE_INSTALL_LIBDIR}/${BSREFINE_ARCHIVE_NAME}")
endif()
target_link_libraries(bsrefine_static INTERFACE
  "$<BUILD_INTERFACE:${BSREFINE_ARCHIVE}>" "$<INSTALL_INTERFACE:${installed_archive}>" ${BSREFINE_SYSTEM_LIBS})
target_compile_definitions(bsrefine_static INTERFACE BSREFINE_STATIC)

# Makes the shared `target` export the C functions in `names`, take them from the archives that it
# links, and hide everything else.
function(bsrefine_export target names)
  set(stem "${PROJECT_BINARY_DIR}/${target}_exports")
  if(WIN32)
    list(JOIN names "\n" lines)
    file(CONFIGURE OUTPUT "${stem}.def" CONTENT "EXPORTS\n${lines}\n")
    target_sources(${target} PRIVATE "${stem}.def")
    if(MINGW)
      # Otherwise the DLL needs the compiler's own beside it.
      target_link_options(${target} PRIVATE -static-libgcc)
    endif()
  elseif(APPLE)
    list(JOIN names "\n_" lines)
    file(CONFIGURE OUTPUT "${stem}.txt" CONTENT "_${lines}\n")
    list(TRANSFORM names PREPEND "LINKER:-u,_")
    target_link_options(${target} PRIVATE ${names} "LINKER:-exported_symbols_list,${stem}.txt" LINKER:-dead_strip)
  else()
    list(JOIN names ";\n" lines)
    file(CONFIGURE OUTPUT "${stem}.map" CONTENT "{ global:\n${lines};\nlocal: *; };\n")
    list(TRANSFORM names PREPEND "LINKER:--undefined=")
    target_link_options(${target} PRIVATE ${names} "LINKER:--version-script=${stem}.map" LINKER:--gc-sections LINKER:--strip-debug)
  endif()
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${BSREFINE_ABI})
endfunction()

set(header "${PROJECT_SOURCE_DIR}/include/bsrefine.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(READ "${header}" declarations)
string(REGEX MATCHALL "\nBS_API[a-z_ *\n]*[ *]bs_[a-z_]+\\(" functions "${declarations}")
list(TRANSFORM functions REPLACE ".*[ *](bs_[a-z_]+)\\(" "\\1")

file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/empty.c" CONTENT "typedef int the_code_is_in_the_archive;\n")
add_library(bsrefine SHARED "${PROJECT_BINARY_DIR}/empty.c")
target_link_libraries(bsrefine PRIVATE bsrefine_static)
bsrefine_export(bsrefine "${functions}")

foreach(target bsrefine bsrefine_static)
  target_include_directories(${target} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/legacy/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
set_target_properties(bsrefine_static PROPERTIES EXPORT_NAME static)
add_library(bsrefine::bsrefine ALIAS bsrefine)
add_library(bsrefine::static ALIAS bsrefine_static)
set(BSREFINE_TARGETS bsrefine bsrefine_static)
