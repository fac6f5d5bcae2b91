# The functions are in libg03 itself. The headers have a folder of their own, so that they never
# hide a real nag.h from a program that asks only for g03.
set(headers include/g03-nagc)
install(DIRECTORY include/ DESTINATION ${headers})

foreach(kind "" _static)
  add_library(nagc${kind} INTERFACE)
  target_link_libraries(nagc${kind} INTERFACE g03${kind})
  install(TARGETS nagc${kind} EXPORT g03 INCLUDES DESTINATION ${headers})
endforeach()

configure_file(g03-nagc.pc.in g03-nagc.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/g03-nagc.pc DESTINATION ${libdir}/pkgconfig)
