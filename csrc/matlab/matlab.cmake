# The MEX files for MATLAB. They must call MATLAB's own LAPACK, whose integers have 64 bits: the
# system's has the same names, and the loader would mix the two.

# FindMatlab starts MATLAB to ask for its version: always with CMake 3.25 or older, and with later
# ones if VersionInfo.xml is missing. That is slow, takes a licence and can wait for a login. No
# option prevents it, so FindMatlab is told that MATLAB's program is a file that does not exist.
set(Matlab_MAIN_PROGRAM ${CMAKE_CURRENT_BINARY_DIR}/do-not-start-matlab)
find_package(Matlab QUIET)
if(NOT Matlab_FOUND OR NOT Matlab_MEX_LIBRARY) # MATLAB Runtime is found without that library
  return()
endif()

# matlab_add_mex needs the version, so it is read from MATLAB's files.
set(version_info "")
if(EXISTS ${Matlab_ROOT_DIR}/VersionInfo.xml)
  file(READ ${Matlab_ROOT_DIR}/VersionInfo.xml version_info)
endif()
if(version_info MATCHES "<version>([0-9]+\\.[0-9]+)")
  set(Matlab_VERSION_STRING ${CMAKE_MATCH_1})
elseif(EXISTS ${Matlab_ROOT_DIR}/extern/version/c_mexapi_version.c)
  set(Matlab_VERSION_STRING 9.1) # R2016b, the first release whose MEX files must include that file
else()
  set(Matlab_VERSION_STRING 9.0) # matlab_add_mex treats all earlier releases alike
endif()

get_filename_component(folder ${Matlab_MEX_LIBRARY} DIRECTORY)
find_library(G03_MATLAB_LAPACK NAMES mwlapack libmwlapack PATHS ${folder} NO_DEFAULT_PATH)
find_library(G03_MATLAB_BLAS NAMES mwblas libmwblas PATHS ${folder} NO_DEFAULT_PATH)
if(NOT G03_MATLAB_LAPACK OR NOT G03_MATLAB_BLAS)
  message(WARNING "No toolbox for MATLAB: ${folder} lacks mwlapack or mwblas.")
  return()
endif()
message(STATUS "The toolbox for MATLAB: ${Matlab_ROOT_DIR}")

g03_add_gateway_archive(matlab ${Matlab_INCLUDE_DIRS})
target_compile_definitions(g03_matlab PRIVATE MATLAB_MEX_FILE)
if(WIN32) # where the names have no underscore
  target_compile_definitions(g03_matlab PRIVATE G03_LAPACK_SUFFIX=)
endif()
target_link_libraries(g03_matlab INTERFACE ${G03_MATLAB_LAPACK} ${G03_MATLAB_BLAS}
  ${Matlab_MEX_LIBRARY} ${Matlab_MX_LIBRARY} ${system_libraries})
foreach(name IN LISTS names)
  matlab_add_mex(NAME g03_matlab_${name} MODULE SRC ${name}.c OUTPUT_NAME ${name} LINK_TO g03_matlab)
  # A generator expression keeps a folder for each configuration from being added.
  set_target_properties(g03_matlab_${name} PROPERTIES
    C_STANDARD 11 LIBRARY_OUTPUT_DIRECTORY $<1:${toolbox}>)
endforeach()
