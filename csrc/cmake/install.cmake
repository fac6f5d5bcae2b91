# Installs libg03 with its header and module, and its packages for CMake and pkg-config.

foreach(library IN LISTS LAPACK_LIBRARIES)
  if(TARGET ${library})
    message(FATAL_ERROR "The installed packages cannot name the target ${library}. "
      "Give files in LAPACK_LIBRARIES, or turn G03_INSTALL off.")
  endif()
endforeach()

set(libdir ${CMAKE_INSTALL_LIBDIR})
install(TARGETS g03 g03_static EXPORT g03
  RUNTIME DESTINATION bin LIBRARY DESTINATION ${libdir} ARCHIVE DESTINATION ${libdir}
  INCLUDES DESTINATION include)
if(TARGET g03_lapack)
  install(TARGETS g03_lapack LIBRARY DESTINATION ${libdir})
endif()
install(DIRECTORY ${public}/ DESTINATION include)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(g03-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT g03 NAMESPACE g03:: FILE g03-config.cmake DESTINATION ${libdir}/cmake/g03)
install(FILES ${PROJECT_BINARY_DIR}/g03-config-version.cmake DESTINATION ${libdir}/cmake/g03)

set(run_path "")
if(NOT WIN32)
  set(run_path "-Wl,-rpath,\${libdir}")
endif()
set(public_libraries ${run_path} -lg03 ${callers_lapack} ${callers_libraries})
list(JOIN public_libraries " " public_libraries)
list(JOIN static_libraries " " private_libraries)
get_filename_component(pkgconfig ${libdir}/pkgconfig ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
file(RELATIVE_PATH pkgconfig_to_prefix ${pkgconfig} ${CMAKE_INSTALL_PREFIX})
configure_file(fortran/g03.pc.in g03.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/g03.pc DESTINATION ${libdir}/pkgconfig)
