# A script that copies cargo's archive, leaving only the C ABI as global names.
#
# Cargo's archive also defines all of Rust's standard library and parts of libm. A static link would
# take the host's own `cbrt` from there, and would clash with any other Rust library. So the members
# are linked into one object, whose other names can then be made local. Each function keeps its own
# section, so --gc-sections still drops those that a program does not use.
#
# INPUT and OUTPUT are the archives, and NAMES is a file with a function on each line. LINKER,
# OBJCOPY, AR and NM are the tools, for ELF. If they cannot do it, the archive is copied as it is.
cmake_minimum_required(VERSION 3.20)

set(folder "${OUTPUT}.parts")
file(STRINGS "${NAMES}" functions)

# Runs a tool in `folder`, unless an earlier one has failed. Sets `output`, and perhaps `failure`.
function(run_tool)
  if(failure)
    return()
  endif()
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${folder}"
                  RESULT_VARIABLE status OUTPUT_VARIABLE printed ERROR_VARIABLE complaint)
  set(output "${printed}" PARENT_SCOPE)
  if(NOT status EQUAL 0)
    set(failure "${ARGV0} failed (${status}). ${complaint}" PARENT_SCOPE)
  endif()
endfunction()

# This script runs in every build. A new archive would make every program link again.
file(SHA1 "${INPUT}" input_hash)
file(SHA1 "${CMAKE_CURRENT_LIST_FILE}" script_hash)
string(SHA1 job "${input_hash} ${script_hash} ${functions} ${LINKER} ${OBJCOPY} ${AR} ${NM}")
if(EXISTS "${OUTPUT}" AND EXISTS "${folder}/${job}.done")
  return()
endif()
file(REMOVE_RECURSE "${folder}")
file(MAKE_DIRECTORY "${folder}")

set(failure "")
list(TRANSFORM functions PREPEND --undefined= OUTPUT_VARIABLE roots)
run_tool("${LINKER}" -r ${roots} "${INPUT}" -o bsrefine.o)

# The COMDAT groups must go. A linker keeps one group of each name, so it could drop ours for another
# Rust library's, or theirs for ours, and a local name cannot stand in for the one that was dropped.
# LLVM's own sections describe single members, and mean nothing once those are joined.
run_tool("${OBJCOPY}" "--keep-global-symbols=${NAMES}" --remove-section=.group
         --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.llvm_addrsig bsrefine.o)
run_tool("${AR}" rcs hidden.a bsrefine.o)

# A linker for another processor may skip every member and still succeed.
run_tool("${NM}" -g --defined-only bsrefine.o)
string(REGEX MATCHALL "[^ \r\n]+\r?\n" global_names "${output}")
list(TRANSFORM global_names STRIP)
list(SORT global_names)
list(SORT functions)
if(NOT failure AND NOT global_names STREQUAL functions)
  set(failure "The tools did not leave exactly the functions of the header.")
endif()

if(failure)
  message(WARNING "The static bsrefine keeps Rust's global names. ${failure}")
  configure_file("${INPUT}" "${OUTPUT}" COPYONLY)
else()
  file(RENAME "${folder}/hidden.a" "${OUTPUT}")
endif()
file(REMOVE "${folder}/bsrefine.o")
file(TOUCH "${folder}/${job}.done")
