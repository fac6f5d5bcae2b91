# What libg03 links, and how to tell that to the programs that link it. This sets:
#
#   lapack_libraries   LAPACK and BLAS, whose INTEGER has lapack_integer_bytes bytes
#   callers_lapack     the same as flags, if a program may call them with the INTEGER that g03 takes
#   own_libraries      the rest of what is linked into a shared library
#   callers_libraries  left for the program to link, even with a shared library
#   static_libraries   all that a program needs beside the static library

include(${CMAKE_CURRENT_LIST_DIR}/link_flags.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/lapack.cmake)
set(own_libraries "")
set(callers_libraries "")

# A run-time library holds the table of Fortran's units, so a process must have only one. Where it
# exists only as an archive, as flang's does, the shared library takes the program's copy.
set(run_time "")
if(G03_FORTRAN)
  set(run_time "${CMAKE_Fortran_IMPLICIT_LINK_LIBRARIES}")
endif()
list(REMOVE_ITEM run_time c m pthread ${CMAKE_C_IMPLICIT_LINK_LIBRARIES} "")
list(REMOVE_DUPLICATES run_time)
set(archives "")
foreach(name IN LISTS run_time)
  find_library(G03_RUN_TIME_${name} ${name}
    PATHS ${CMAKE_Fortran_IMPLICIT_LINK_DIRECTORIES} NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  mark_as_advanced(G03_RUN_TIME_${name})
  set(path ${G03_RUN_TIME_${name}})
  if(NOT path)
    list(APPEND own_libraries ${name})
  elseif(path MATCHES "\\.a$" AND NOT WIN32)
    list(APPEND archives ${path})
  else()
    list(APPEND own_libraries ${path})
  endif()
endforeach()

if(WIN32 AND CMAKE_Fortran_COMPILER_ID MATCHES Flang)
  message(WARNING "flang's run-time library is an archive, and a DLL cannot use the program's copy. "
    "Link g03's static library from Fortran, or X04AAF and X04ABF will not reach your units.")
endif()

set(system_libraries "")
if(NOT WIN32)
  set(THREADS_PREFER_PTHREAD_FLAG ON)
  find_package(Threads REQUIRED)
  set(system_libraries ${CMAKE_THREAD_LIBS_INIT} -lm)
endif()

g03_link_flags(static_libraries
  ${lapack_libraries} ${own_libraries} ${archives} ${system_libraries})
# gfortran's run-time library names these weakly, and calls them all once a program has threads.
# Under -static, one that nothing else asks for would be null, and the program would crash at exit.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  foreach(name create join self key_create key_delete getspecific setspecific mutex_init mutex_lock
      mutex_trylock mutex_unlock mutex_destroy cond_init cond_wait cond_broadcast cond_destroy)
    list(APPEND static_libraries -Wl,--undefined=pthread_${name})
  endforeach()
endif()
if(archives)
  g03_link_flags(callers_libraries ${archives} ${system_libraries})
endif()
list(APPEND own_libraries ${system_libraries})
