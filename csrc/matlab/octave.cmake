# The MEX files for Octave. mkoctfile links them, as what that takes changes with Octave's version.
find_program(G03_MKOCTFILE mkoctfile DOC "Octave's mkoctfile")
if(NOT G03_MKOCTFILE)
  return()
endif()

function(g03_ask_mkoctfile variable)
  execute_process(COMMAND ${G03_MKOCTFILE} -p ${variable}
    OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  set(${variable} "${answer}" PARENT_SCOPE)
endfunction()
g03_ask_mkoctfile(OCTINCLUDEDIR)
g03_ask_mkoctfile(LAPACK_LIBS)
g03_ask_mkoctfile(BLAS_LIBS)
separate_arguments(libraries UNIX_COMMAND "${LAPACK_LIBS} ${BLAS_LIBS}")

# Nothing here may stop libg03 from being built: not an Octave that lacks its compilers or
# libraries, nor objects of ours that its linker cannot read, as with clang's LTO.
set(trial ${CMAKE_CURRENT_BINARY_DIR}/trial)
file(WRITE ${trial}/ours.c "void ours(void) {}\n")
file(WRITE ${trial}/trial.c "#include <mex.h>\nvoid ours(void);\n"
  "void mexFunction(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[]) { ours(); }\n")
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
try_compile(G03_TRIAL_COMPILED ${trial}/build ${trial}/ours.c COPY_FILE ${trial}/ours.a CMAKE_FLAGS
  -DCMAKE_POSITION_INDEPENDENT_CODE=ON
  -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=${CMAKE_INTERPROCEDURAL_OPTIMIZATION})
execute_process(COMMAND ${G03_MKOCTFILE} --mex trial.c ours.a ${libraries}
  WORKING_DIRECTORY ${trial} RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE complaint)
if(failed)
  message(WARNING "No toolbox for Octave: ${G03_MKOCTFILE} cannot make a MEX file.\n${complaint}")
  return()
endif()
message(STATUS "The toolbox for Octave: ${G03_MKOCTFILE}")

g03_add_gateway_archive(octave ${OCTINCLUDEDIR})
foreach(name IN LISTS names)
  add_library(g03_octave_${name} OBJECT ${name}.c)
  target_link_libraries(g03_octave_${name} PRIVATE g03_octave)
  set_target_properties(g03_octave_${name} PROPERTIES
    C_STANDARD 11 C_VISIBILITY_PRESET default POSITION_INDEPENDENT_CODE ON)
  # mkoctfile passes its arguments through a shell, so it is given no path that could have a space.
  add_custom_command(OUTPUT ${toolbox}/${name}.mex
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_OBJECTS:g03_octave_${name}> ${name}.o
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:g03_octave> ${name}.a
    COMMAND ${G03_MKOCTFILE} --mex -o toolbox/${name}.mex ${name}.o ${name}.a ${libraries}
    DEPENDS g03_octave g03_octave_${name} $<TARGET_OBJECTS:g03_octave_${name}>
    VERBATIM)
  list(APPEND mex_files ${toolbox}/${name}.mex)
endforeach()
add_custom_target(g03_octave_toolbox ALL DEPENDS ${mex_files})
