cmake_minimum_required(VERSION 3.18)
project(g03 LANGUAGES C)
# Given to project(), this would also become the version of a parent that states none.
set(PROJECT_VERSION 0.1.0)
string(REGEX MATCH "^[0-9]+" PROJECT_VERSION_MAJOR ${PROJECT_VERSION})

set(g03_is_top_level OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR OR g03_root_is_top_level)
  set(g03_is_top_level ON)
endif()

if(g03_is_top_level)
  # A search while cross-compiling would find the compiler of the wrong machine.
  if(NOT CMAKE_CROSSCOMPILING AND NOT DEFINED G03_FORTRAN)
    include(CheckLanguage)
    check_language(Fortran)
  endif()
  set(have_fortran OFF)
  if(CMAKE_Fortran_COMPILER OR DEFINED ENV{FC})
    set(have_fortran ON)
  endif()
  option(G03_FORTRAN "Build the module nag_library, and print through Fortran's units"
    ${have_fortran})
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where the libraries go, below the prefix")
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
  endif()
else()
  # The languages, the build type and the folders are the parent's, so none of this is cached.
  if(NOT DEFINED G03_FORTRAN)
    set(G03_FORTRAN "${CMAKE_Fortran_COMPILER_LOADED}")
  endif()
  if(NOT CMAKE_INSTALL_LIBDIR)
    set(CMAKE_INSTALL_LIBDIR lib)
  endif()
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    string(PREPEND CMAKE_C_FLAGS "${CMAKE_C_FLAGS_RELEASE} ")
  endif()
endif()

option(G03_ILP64 "Take 64-bit INTEGER arguments, as NAG's ILP64 libraries do" OFF)
option(G03_INSTALL "Install g03's libraries, headers and packages" ${g03_is_top_level})
set(G03_LAPACK_PREFIX "${G03_LAPACK_PREFIX}" CACHE STRING
  "What LAPACK's symbols start with, such as scipy_")
if(G03_FORTRAN)
  enable_language(Fortran)
else()
  message(STATUS "Without Fortran: no module nag_library, and output goes to C's streams")
endif()
include(cmake/dependencies.cmake)

# The header and the module each name the width of INTEGER once. The installed copies state the
# width that was built, so that a caller needs no flag to agree with the library.
set(public ${PROJECT_BINARY_DIR}/include)
function(g03_publish source narrow wide)
  file(READ ${source} text)
  if(G03_ILP64)
    string(REPLACE "${narrow}" "${wide}" text "${text}")
  endif()
  get_filename_component(name ${source} NAME)
  file(WRITE ${PROJECT_BINARY_DIR}/${name}.new "${text}")
  configure_file(${PROJECT_BINARY_DIR}/${name}.new ${public}/${name} COPYONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
endfunction()
g03_publish(include/g03.h "int32_t g03_int" "int64_t g03_int")
configure_file(include/g03_prototypes.h ${public} COPYONLY)

# The kernel has no host and no entries, so that front ends other than libg03 can link it too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.c methods/*.c routines/*.c)
add_library(g03_kernel OBJECT ${sources})

file(GLOB sources CONFIGURE_DEPENDS nagc/*.c fortran/entries*.c)
add_library(g03_entries OBJECT ${sources})
if(G03_FORTRAN)
  set(writer fortran/write_record.f90)
  g03_publish(fortran/nag_library.f90 "selected_int_kind(9)" "selected_int_kind(18)")
  target_sources(g03_entries PRIVATE ${public}/nag_library.f90)
else()
  set(writer fortran/write_stream.c)
endif()
target_sources(g03_entries PRIVATE ${writer})
set_target_properties(g03_entries PROPERTIES Fortran_MODULE_DIRECTORY ${public})

function(g03_compile_as_kernel target)
  target_include_directories(${target} BEFORE PRIVATE ${PROJECT_SOURCE_DIR} ${public})
  # A parent's -ffast-math would remove the checks for NaN.
  set(flags -fno-fast-math -ffp-contract=fast -fno-math-errno)
  if(NOT g03_is_top_level) # a parent's warnings, and its -Werror, are meant for its own code
    list(APPEND flags -w)
  endif()
  target_compile_options(${target} PRIVATE
    "$<$<COMPILE_LANG_AND_ID:C,GNU,Clang,AppleClang>:${flags}>")
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF
    C_STANDARD 11 C_EXTENSIONS OFF C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  if(MINGW) # C99's printf, with %lld and two-digit exponents, whichever C library is used
    target_compile_definitions(${target} PRIVATE __USE_MINGW_ANSI_STDIO=1)
  endif()
endfunction()
g03_compile_as_kernel(g03_kernel)
g03_compile_as_kernel(g03_entries)
set(objects $<TARGET_OBJECTS:g03_kernel> $<TARGET_OBJECTS:g03_entries>)

include(cmake/shared_library.cmake)
g03_add_shared_library(g03 fortran/exports.map ${objects} fortran/host.c)
target_link_libraries(g03 INTERFACE ${callers_lapack})
if(callers_lapack)
  g03_link_lapack(g03)
else()
  g03_link_private_lapack(g03)
endif()

add_library(g03_static STATIC ${objects} fortran/host.c)
g03_compile_as_kernel(g03_static)
target_compile_definitions(g03_static PRIVATE ${lapack_definitions})
target_link_libraries(g03_static INTERFACE ${static_libraries})
set_target_properties(g03_static PROPERTIES LINKER_LANGUAGE C)
if(NOT MSVC) # where g03.lib is the DLL's import library
  set_target_properties(g03_static PROPERTIES OUTPUT_NAME g03)
endif()

foreach(target g03 g03_static)
  add_library(g03::${target} ALIAS ${target})
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${public}>)
  # This links nothing. It tells Ninja where a parent's "use nag_library" is compiled.
  target_link_libraries(${target} INTERFACE $<BUILD_INTERFACE:g03_entries>)
endforeach()

if(G03_INSTALL)
  include(cmake/install.cmake)
endif()
add_subdirectory(nagc)
if(NOT MSVC) # whose DLLs here export every symbol
  include(cmake/overlay.cmake)
endif()

set(wants_toolbox ${g03_is_top_level})
if(CMAKE_CROSSCOMPILING) # where a search would find the hosts of the wrong machine
  set(wants_toolbox OFF)
endif()
option(G03_TOOLBOX "Build the toolbox for MATLAB and Octave, where they are found" ${wants_toolbox})
if(G03_TOOLBOX)
  add_subdirectory(matlab)
endif()
