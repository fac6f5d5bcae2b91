cmake_minimum_required(VERSION 3.18)
project(g03 VERSION 0.1.0 LANGUAGES C)

# A search while cross-compiling would find the compiler of the wrong machine.
if(NOT CMAKE_CROSSCOMPILING AND NOT DEFINED G03_FORTRAN)
  include(CheckLanguage)
  check_language(Fortran)
endif()
set(have_fortran OFF)
if(CMAKE_Fortran_COMPILER OR DEFINED ENV{FC})
  set(have_fortran ON)
endif()

option(G03_FORTRAN "Build the module nag_library, and print through Fortran's units" ${have_fortran})
option(G03_ILP64 "Take 64-bit INTEGER arguments, as NAG's ILP64 libraries do" OFF)
set(G03_LAPACK_PREFIX "" CACHE STRING "What LAPACK's symbols start with, such as scipy_")
set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where the libraries go, below the prefix")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()
if(G03_FORTRAN)
  enable_language(Fortran)
else()
  message(STATUS "Without Fortran: no module nag_library, and output goes to C's streams")
endif()
include(cmake/dependencies.cmake)

# The header and the module each name the width of INTEGER once. The installed copies state the
# width that was built, so that a caller needs no flag to agree with the library.
set(public ${PROJECT_BINARY_DIR}/include)
function(publish source narrow wide)
  file(READ ${source} text)
  if(G03_ILP64)
    string(REPLACE "${narrow}" "${wide}" text "${text}")
  endif()
  get_filename_component(name ${source} NAME)
  file(WRITE ${PROJECT_BINARY_DIR}/${name}.new "${text}")
  configure_file(${PROJECT_BINARY_DIR}/${name}.new ${public}/${name} COPYONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
endfunction()
publish(include/g03.h "int32_t g03_int" "int64_t g03_int")

# The kernel has no host and no entries, so that front ends other than libg03 can link it too.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.c methods/*.c routines/*.c)
add_library(g03_kernel OBJECT ${sources})

file(GLOB sources CONFIGURE_DEPENDS nagc/*.c)
add_library(g03_entries OBJECT ${sources} fortran/entries.c fortran/host.c)
if(G03_FORTRAN)
  publish(fortran/nag_library.f90 "selected_int_kind(9)" "selected_int_kind(18)")
  target_sources(g03_entries PRIVATE fortran/write_record.f90 ${public}/nag_library.f90)
else()
  target_sources(g03_entries PRIVATE fortran/write_stream.c)
endif()
set_source_files_properties(fortran/host.c PROPERTIES
  COMPILE_DEFINITIONS G03_LAPACK_PREFIX=${G03_LAPACK_PREFIX})
set_target_properties(g03_entries PROPERTIES Fortran_MODULE_DIRECTORY ${public})

function(g03_compile_as_kernel target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${public})
  target_compile_options(${target} PRIVATE
    "$<$<COMPILE_LANG_AND_ID:C,GNU,Clang,AppleClang>:-ffp-contract=fast;-fno-math-errno>")
  set_target_properties(${target} PROPERTIES
    C_STANDARD 11 C_EXTENSIONS OFF C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  if(MINGW) # C99's printf, with %lld and two-digit exponents, whichever C library is used
    target_compile_definitions(${target} PRIVATE __USE_MINGW_ANSI_STDIO=1)
  endif()
endfunction()
g03_compile_as_kernel(g03_kernel)
g03_compile_as_kernel(g03_entries)
set(objects $<TARGET_OBJECTS:g03_kernel> $<TARGET_OBJECTS:g03_entries>)

# Or CMake would add the Fortran run-time library to the shared library on its own account.
set(CMAKE_Fortran_IMPLICIT_LINK_LIBRARIES "")
add_library(g03 SHARED ${objects})
target_link_libraries(g03 PRIVATE ${own_libraries} INTERFACE ${callers_libraries})
set_target_properties(g03 PROPERTIES LINKER_LANGUAGE C
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH_USE_LINK_PATH ON)
if(MSVC)
  set_target_properties(g03 PROPERTIES WINDOWS_EXPORT_ALL_SYMBOLS ON)
elseif(NOT APPLE)
  set(exports ${PROJECT_SOURCE_DIR}/fortran/exports.map)
  target_link_options(g03 PRIVATE LINKER:--version-script=${exports})
  set_target_properties(g03 PROPERTIES LINK_DEPENDS ${exports})
elseif(callers_libraries)
  target_link_options(g03 PRIVATE LINKER:-undefined,dynamic_lookup)
endif()

add_library(g03_static STATIC ${objects})
target_link_libraries(g03_static INTERFACE ${static_libraries})
set_target_properties(g03_static PROPERTIES LINKER_LANGUAGE C)
if(NOT MSVC) # where g03.lib is the DLL's import library
  set_target_properties(g03_static PROPERTIES OUTPUT_NAME g03)
endif()

set(libdir ${CMAKE_INSTALL_LIBDIR})
install(TARGETS g03 g03_static EXPORT g03
  RUNTIME DESTINATION bin LIBRARY DESTINATION ${libdir} ARCHIVE DESTINATION ${libdir}
  INCLUDES DESTINATION include)
install(DIRECTORY ${public}/ DESTINATION include)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(g03-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT g03 NAMESPACE g03:: FILE g03-config.cmake DESTINATION ${libdir}/cmake/g03)
install(FILES ${PROJECT_BINARY_DIR}/g03-config-version.cmake DESTINATION ${libdir}/cmake/g03)

set(public_libraries -lg03 ${callers_libraries})
if(NOT WIN32)
  list(PREPEND public_libraries "-Wl,-rpath,\${libdir}")
endif()
list(JOIN public_libraries " " public_libraries)
list(JOIN static_libraries " " private_libraries)
get_filename_component(pkgconfig ${libdir}/pkgconfig ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pkgconfig_to_prefix ${pkgconfig} ${CMAKE_INSTALL_PREFIX})
configure_file(fortran/g03.pc.in g03.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/g03.pc DESTINATION ${libdir}/pkgconfig)

add_subdirectory(nagc)
