# Chooses the Rust targets whose code the C compiler can link.

# Sets `out` to Rust's name for the processor that starts `triple`, or to "other" for a processor
# whose Rust target cannot be told from its name.
function(bsrefine_processor_of triple out)
  string(TOLOWER "${triple}" triple)
  if(triple MATCHES "^(x86_64|amd64|x64)(-|$)")
    set(${out} x86_64 PARENT_SCOPE)
  elseif(triple MATCHES "^(i[3-6]86|x86)(-|$)")
    set(${out} i686 PARENT_SCOPE)
  elseif(triple MATCHES "^(aarch64|arm64)(-|$)")
    set(${out} aarch64 PARENT_SCOPE)
  else()
    set(${out} other PARENT_SCOPE)
  endif()
endfunction()

# Sets `out` to the C compiler's target triple, or to its processor alone if it names no triple.
function(bsrefine_compiler_triple out)
  set(triple "${CMAKE_C_COMPILER_TARGET}")
  if(NOT triple AND NOT MSVC)
    separate_arguments(first_arguments NATIVE_COMMAND "${CMAKE_C_COMPILER_ARG1}")
    execute_process(COMMAND "${CMAKE_C_COMPILER}" ${first_arguments} -dumpmachine
                    OUTPUT_VARIABLE triple OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  endif()
  if(NOT triple)
    set(triple "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
  endif()
  if(NOT triple)
    set(triple "${CMAKE_SYSTEM_PROCESSOR}")
  endif()
  if(NOT triple AND WIN32)
    set(triple x86_64)
  endif()
  set(${out} "${triple}" PARENT_SCOPE)
endfunction()

# Sets `out` to what follows the processor in the Rust target for the C compiler's `triple`, or to
# nothing for a system that is not known here.
function(bsrefine_system_of triple out)
  set(system "")
  if(BSREFINE_MICROSOFT_NAMES)
    set(system pc-windows-msvc)
  elseif(WIN32 OR triple MATCHES "mingw")
    set(system pc-windows-gnu)
  elseif(CMAKE_SYSTEM_NAME STREQUAL Darwin)
    set(system apple-darwin)
  elseif(triple MATCHES "-linux-musl$")
    set(system unknown-linux-musl)
  elseif(triple MATCHES "-linux(-gnu)?$")
    set(system unknown-linux-gnu)
  endif()
  set(${out} "${system}" PARENT_SCOPE)
endfunction()

# Sets `out` to the Rust target that matches the C compiler. Stops if there is no telling.
function(bsrefine_derive_rust_target out)
  execute_process(COMMAND "${BSREFINE_CARGO}" -vV WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                  OUTPUT_VARIABLE about_cargo COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX REPLACE ".*host: ([^\r\n]+).*" "\\1" host "${about_cargo}")
  bsrefine_processor_of("${host}" host_processor)

  bsrefine_compiler_triple(triple)
  bsrefine_system_of("${triple}" system)
  bsrefine_processor_of("${triple}" processor)
  if(processor STREQUAL x86_64 AND CMAKE_SIZEOF_VOID_P EQUAL 4)
    set(processor i686)
  endif()

  # CMAKE_CROSSCOMPILING alone would miss a cross compiler that is named only by CC.
  if(NOT CMAKE_CROSSCOMPILING AND processor STREQUAL host_processor AND host MATCHES "${system}")
    set(${out} ${host} PARENT_SCOPE)
  elseif(system AND NOT processor STREQUAL other)
    set(${out} ${processor}-${system} PARENT_SCOPE)
  else()
    message(FATAL_ERROR "The C compiler builds for \"${triple}\", and bsrefine cannot tell which "
                        "Rust target that is. Set BSREFINE_RUST_TARGET to it.")
  endif()
endfunction()

# Sets `out` to the list of Rust targets. Only a universal build for macOS has more than one.
function(bsrefine_rust_targets out)
  if(BSREFINE_RUST_TARGET)
    set(targets ${BSREFINE_RUST_TARGET})
  elseif(APPLE AND CMAKE_OSX_ARCHITECTURES)
    set(targets ${CMAKE_OSX_ARCHITECTURES})
    list(TRANSFORM targets REPLACE "^arm64$" aarch64)
    list(TRANSFORM targets APPEND -apple-darwin)
  elseif(NOT "$ENV{CARGO_BUILD_TARGET}" STREQUAL "")
    set(targets "$ENV{CARGO_BUILD_TARGET}")
  else()
    bsrefine_derive_rust_target(targets)
  endif()
  set(${out} ${targets} PARENT_SCOPE)
endfunction()
