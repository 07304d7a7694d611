# Headers, libraries, the package config and the pkg-config files. All find their prefix from their
# own place, so an installed tree can be moved.

include(CMakePackageConfigHelpers)

set(config_dir "${CMAKE_INSTALL_LIBDIR}/cmake/bsrefine")
install(DIRECTORY include/ legacy/include/ TYPE INCLUDE)
if(BSREFINE_WANTS_STATIC)
  install(FILES "${BSREFINE_ARCHIVE}" TYPE LIB)
endif()
install(FILES LICENSE TYPE DOC)
install(TARGETS ${BSREFINE_TARGETS} EXPORT bsrefine)
install(EXPORT bsrefine NAMESPACE bsrefine:: FILE bsrefine-config.cmake DESTINATION "${config_dir}")
write_basic_package_version_file(bsrefine-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/bsrefine-config-version.cmake" DESTINATION "${config_dir}")

file(RELATIVE_PATH to_include "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")

# Writes and installs `name`.pc. The template reads the other arguments.
function(bsrefine_pkg_config name description requires libs private_libs)
  configure_file(cmake/library.pc.in ${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/${name}.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endfunction()

list(JOIN BSREFINE_SYSTEM_LIBS " -l" system_libs)
set(libs -lbsrefine)
if(NOT BSREFINE_WANTS_SHARED)
  # The archive is linked even without --static, so what it needs must always be named.
  string(APPEND libs " -l${system_libs}")
elseif(APPLE)
  # The install name starts with @rpath, so a program cannot start without this.
  string(APPEND libs " -Wl,-rpath,\${libdir}")
endif()
bsrefine_pkg_config(bsrefine "${PROJECT_DESCRIPTION}" "" "${libs}" "-l${system_libs}")
bsrefine_pkg_config(bsrefine-sisl "SISL's refinement routines on bsrefine" bsrefine "${BSREFINE_SISL_FLAG} -lbsrefine_sisl" "")
bsrefine_pkg_config(bsrefine-fitpack "FITPACK's insert on bsrefine" bsrefine -lbsrefine_fitpack "")
bsrefine_pkg_config(bsrefine-fitpack-single "FITPACK's insert in single precision, on bsrefine" bsrefine -lbsrefine_fitpack_single "")
