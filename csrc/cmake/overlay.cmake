# The two libraries that run beside a real NAG Library. libg03-overlay has the G03 routines under
# NAG's names, and libg03-alias has them as G03CAF_ALIAS and so on. Neither has an include folder,
# so a program is still compiled with NAG's module and headers.

# With --as-needed, the linker drops a library that comes before the code that calls it. The
# program would then link, and silently run NAG's routines.
set(keep "")
set(end_keep "")
if(is_elf)
  set(keep -Wl,--push-state,--no-as-needed)
  set(end_keep -Wl,--pop-state)
endif()

function(g03_add_beside_nag name entries description)
  set(target g03_${name})
  g03_add_shared_library(${target} fortran/overlay.map
    $<TARGET_OBJECTS:g03_kernel> ${entries} fortran/host.c fortran/nag_units.c ${writer})
  g03_link_private_lapack(${target})
  add_library(g03::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME g03-${name} EXPORT_NAME ${name})
  target_compile_definitions(${target} PRIVATE G03_BESIDE_NAG)
  if(NOT G03_FORTRAN)
    target_compile_definitions(${target} PRIVATE G03_WITHOUT_FORTRAN)
  endif()
  if(APPLE) # which has no version scripts, and must be told that NAG's routines may be missing
    target_link_options(${target} PRIVATE
      LINKER:-exported_symbol,_g03*_ LINKER:-undefined,dynamic_lookup)
  endif()

  if(G03_INSTALL)
    install(TARGETS ${target} EXPORT g03
      RUNTIME DESTINATION bin LIBRARY DESTINATION ${libdir} ARCHIVE DESTINATION ${libdir})
    set(libraries ${run_path} ${keep} -lg03-${name} ${end_keep} ${callers_libraries})
    list(JOIN libraries " " libraries)
    configure_file(fortran/overlay.pc.in g03-${name}.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/g03-${name}.pc DESTINATION ${libdir}/pkgconfig)
  endif()
endfunction()

g03_add_beside_nag(overlay fortran/entries.c "g03's routines in place of those of a NAG Library")
g03_add_beside_nag(alias fortran/entries_alias.c "g03's routines beside those of a NAG Library")

# The overlay is given as a link option, so that it comes before every library,
# wherever the parent has named NAG's.
if(is_elf)
  target_link_options(g03_overlay INTERFACE
    LINKER:--push-state,--no-as-needed,$<TARGET_FILE:g03::overlay>,--pop-state)
endif()
