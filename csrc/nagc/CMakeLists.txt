# The functions are in libg03 itself. The headers have a folder of their own, so that they never
# hide a real nag.h from a program that asks only for g03.
foreach(kind "" _static)
  add_library(g03_nagc${kind} INTERFACE)
  add_library(g03::nagc${kind} ALIAS g03_nagc${kind})
  set_target_properties(g03_nagc${kind} PROPERTIES EXPORT_NAME nagc${kind})
  target_link_libraries(g03_nagc${kind} INTERFACE g03${kind})
  target_include_directories(g03_nagc${kind} INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
endforeach()

if(G03_INSTALL)
  set(headers include/g03-nagc)
  install(TARGETS g03_nagc g03_nagc_static EXPORT g03 INCLUDES DESTINATION ${headers})
  install(DIRECTORY include/ DESTINATION ${headers})
  # With this, the folder is enough on an include path.
  install(FILES ../include/g03_prototypes.h DESTINATION ${headers})

  configure_file(g03-nagc.pc.in g03-nagc.pc @ONLY)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/g03-nagc.pc DESTINATION ${libdir}/pkgconfig)
endif()
