# What libg03, libg03-overlay and libg03-alias have in common: their exports, and their LAPACK.

# Or CMake would add the Fortran run-time library to a shared library on its own account.
set(CMAKE_Fortran_IMPLICIT_LINK_LIBRARIES "")

# The arguments after the version script are the sources.
function(g03_add_shared_library target version_script)
  add_library(${target} SHARED ${ARGN})
  g03_compile_as_kernel(${target})
  target_link_libraries(${target} PRIVATE ${own_libraries} INTERFACE ${callers_libraries})
  set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH_USE_LINK_PATH ON)
  if(MSVC)
    set_target_properties(${target} PROPERTIES WINDOWS_EXPORT_ALL_SYMBOLS ON)
  elseif(NOT APPLE)
    set(exports ${PROJECT_SOURCE_DIR}/${version_script})
    target_link_options(${target} PRIVATE LINKER:--version-script=${exports})
    set_target_properties(${target} PROPERTIES LINK_DEPENDS ${exports})
  elseif(callers_libraries)
    target_link_options(${target} PRIVATE LINKER:-undefined,dynamic_lookup)
  endif()
endfunction()

function(g03_link_lapack target)
  target_compile_definitions(${target} PRIVATE ${lapack_definitions})
  # The run-time libraries come again, because an archive of LAPACK needs them after it.
  target_link_libraries(${target} PRIVATE ${lapack_libraries} ${own_libraries})
endfunction()

set(is_elf OFF)
if(UNIX AND NOT APPLE AND NOT CYGWIN)
  set(is_elf ON)
  add_library(g03_lapack MODULE fortran/lapack_module.c)
  g03_compile_as_kernel(g03_lapack)
  g03_link_lapack(g03_lapack)
  set_target_properties(g03_lapack PROPERTIES
    PREFIX "" OUTPUT_NAME g03-lapack INSTALL_RPATH_USE_LINK_PATH ON)
endif()

# Keeps the target's LAPACK apart from any other in the process. fortran/load_lapack.c says why.
# Windows and macOS bind each call to the library that it was linked with, and so need no help.
function(g03_link_private_lapack target)
  if(is_elf)
    add_dependencies(${target} g03_lapack)
    target_sources(${target} PRIVATE fortran/load_lapack.c)
    target_compile_definitions(${target} PRIVATE
      G03_LAPACK_MODULE="$<TARGET_FILE_NAME:g03_lapack>")
    target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
  else()
    g03_link_lapack(${target})
  endif()
endfunction()
