# The targets bsrefine::static and bsrefine::bsrefine.
#
# Cargo builds the static library, and the C toolchain links the shared one from it. That leaves the
# SONAME, the install name and the import library to CMake, which knows each platform's way.

# What Rust's standard library needs from the system.
if(WIN32)
  set(BSREFINE_SYSTEM_LIBS kernel32 ntdll userenv ws2_32 dbghelp)
elseif(APPLE)
  set(BSREFINE_SYSTEM_LIBS iconv m)
else()
  set(BSREFINE_SYSTEM_LIBS pthread ${CMAKE_DL_LIBS} m)
endif()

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

if(BSREFINE_WANTS_SHARED)
  file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/empty.c" CONTENT "typedef int the_code_is_in_the_archive;\n")
  add_library(bsrefine SHARED "${PROJECT_BINARY_DIR}/empty.c")
  target_link_libraries(bsrefine PRIVATE $<BUILD_INTERFACE:bsrefine_static>)
  bsrefine_export(bsrefine "${BSREFINE_FUNCTIONS}")
else()
  # A program that asks for the plain name gets the only kind that there is.
  add_library(bsrefine INTERFACE)
  target_link_libraries(bsrefine INTERFACE bsrefine_static)
endif()

foreach(target bsrefine bsrefine_static)
  target_include_directories(${target} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/legacy/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
endforeach()
set_target_properties(bsrefine_static PROPERTIES EXPORT_NAME static)
add_library(bsrefine::bsrefine ALIAS bsrefine)
add_library(bsrefine::static ALIAS bsrefine_static)

# The targets to install.
set(BSREFINE_TARGETS bsrefine)
if(BSREFINE_WANTS_STATIC)
  list(APPEND BSREFINE_TARGETS bsrefine_static)
endif()
