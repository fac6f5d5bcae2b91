# Finds LAPACK and BLAS, and decides whether the programs that link libg03 may call them too.

if(BLA_SIZEOF_INTEGER EQUAL 8 AND NOT G03_ILP64)
  message(FATAL_ERROR "BLA_SIZEOF_INTEGER is 8, but g03 takes 32-bit integers. Turn G03_ILP64 on.")
endif()
if(NOT LAPACK_LIBRARIES)
  find_package(LAPACK REQUIRED)
endif()
# CMake would take the second of two items for a library.
string(REPLACE "-framework;" "-framework " lapack_libraries "${LAPACK_LIBRARIES}")

# BLA_SIZEOF_INTEGER has no effect on a LAPACK_LIBRARIES that is given, nor before CMake 3.22.
function(g03_require_wide_lapack)
  include(CheckCSourceRuns)
  set(CMAKE_REQUIRED_LIBRARIES ${lapack_libraries})
  unset(G03_LAPACK_IS_WIDE CACHE)
  check_c_source_runs("
    void ${G03_LAPACK_PREFIX}ilaver_(long long *, long long *, long long *);
    int main(void) {
        long long major = -1, minor = -1, patch = -1; /* negative still, if half is written */
        ${G03_LAPACK_PREFIX}ilaver_(&major, &minor, &patch);
        return major < 0 || major > 99;
    }" G03_LAPACK_IS_WIDE)
  if(NOT G03_LAPACK_IS_WIDE)
    message(FATAL_ERROR "BLA_SIZEOF_INTEGER is 8, but a test program did not get 64-bit integers "
      "from this LAPACK: ${lapack_libraries}")
  endif()
endfunction()

set(lapack_integer_bytes 4)
if(BLA_SIZEOF_INTEGER EQUAL 8)
  set(lapack_integer_bytes 8)
  if(NOT CMAKE_CROSSCOMPILING)
    g03_require_wide_lapack()
  endif()
endif()
set(lapack_definitions
  G03_LAPACK_PREFIX=${G03_LAPACK_PREFIX} G03_LAPACK_INTEGER_BYTES=${lapack_integer_bytes})

# NAG's library holds BLAS and LAPACK, so its callers expect them. But a 32-bit LAPACK would
# silently misread a program's 64-bit pivots and INFO, so such a program should fail to link.
if(G03_ILP64 AND lapack_integer_bytes EQUAL 4)
  set(callers_lapack "")
  message(WARNING "g03 takes 64-bit integers, but its LAPACK takes 32-bit ones. A program's own "
    "calls to BLAS and LAPACK will not link with the shared libg03, and must not be linked with "
    "the static one. If your programs make such calls, install a 64-bit LAPACK and configure with "
    "-DBLA_SIZEOF_INTEGER=8.")
else()
  g03_link_flags(callers_lapack ${lapack_libraries})
endif()
