# The toolbox: for each function a MEX file under its short name, with its help beside it, and a
# wrapper under its long name. Each MEX file has its own copy of what it needs from the kernel,
# whose host differs from libg03's, so the folder can be moved as it is.
set(names g03aa g03ba g03bc g03bd g03ca g03cc g03za)
set(long_names nag_mv_prin_comp nag_mv_rot_orthomax nag_mv_rot_procrustes nag_mv_rot_promax
  nag_mv_factor nag_mv_factor_score nag_mv_z_scores)
set(toolbox ${CMAKE_CURRENT_BINARY_DIR}/toolbox)

# Makes the archive g03_${host}, of all that the gateways share. The rest are mex.h's folders.
function(g03_add_gateway_archive host)
  add_library(g03_${host} STATIC arguments.c host.c results.c $<TARGET_OBJECTS:g03_kernel>)
  g03_compile_as_kernel(g03_${host})
  target_include_directories(g03_${host} SYSTEM PUBLIC ${ARGN})
  target_include_directories(g03_${host} INTERFACE ${PROJECT_SOURCE_DIR})
  # The host raises an error as a C++ exception, which must pass through the gateway.
  target_compile_options(g03_${host} PUBLIC $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-fexceptions>)
  if(NOT g03_is_top_level) # a parent's warnings are no more meant for the gateways
    target_compile_options(g03_${host} INTERFACE $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-w>)
  endif()
endfunction()

include(octave.cmake)
include(matlab.cmake)
if(NOT TARGET g03_octave AND NOT TARGET g03_matlab)
  message(STATUS "Without MATLAB or Octave's mkoctfile: no toolbox")
  return()
endif()

foreach(utility nag_int nag_int_name nag_issue_warnings)
  configure_file(${utility}.m ${toolbox}/${utility}.m COPYONLY)
endforeach()
foreach(name long_name IN ZIP_LISTS names long_names)
  configure_file(help/${name}.m ${toolbox}/${name}.m COPYONLY)
  file(READ help/${name}.m help)
  configure_file(long_name.m.in ${toolbox}/${long_name}.m @ONLY)
endforeach()
if(G03_INSTALL)
  install(DIRECTORY ${toolbox}/ DESTINATION share/g03/matlab USE_SOURCE_PERMISSIONS)
endif()
