# Turns libraries, as CMake finds them, into flags that suit both pkg-config and CMake.
#
# Names each library by its folder and its stem, and not by its file, so that the linker is free to
# take the archive under -static.
function(g03_link_flags result)
  set(folders "")
  set(libraries "")
  foreach(library IN LISTS ARGN)
    if(MSVC OR library MATCHES "^-" OR TARGET ${library})
      list(APPEND libraries ${library})
    elseif(library MATCHES "\\.framework(/|$)")
      # A framework is a folder, which no linker takes as a file. Of nested ones, only the outermost
      # may be linked. Its flag and name are one item, so that CMake keeps them together.
      string(REGEX REPLACE "\\.framework(/.*)?$" "" framework ${library})
      get_filename_component(folder ${framework} DIRECTORY)
      get_filename_component(name ${framework} NAME)
      list(APPEND libraries "-framework ${name}")
      # The system's are found in whichever SDK the caller has.
      if(folder AND NOT folder MATCHES "/System/Library/Frameworks$")
        list(APPEND folders -F${folder} -Wl,-rpath,${folder})
      endif()
    elseif(library MATCHES "^(.+)/lib([^/.]+)\\.(so|a|dylib|tbd|dll|dll\\.a)$")
      set(folder ${CMAKE_MATCH_1})
      list(APPEND libraries -l${CMAKE_MATCH_2})
      list(APPEND folders -L${folder})
      if(CMAKE_MATCH_3 MATCHES "so|dylib" AND NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
        list(APPEND folders -Wl,-rpath,${folder})
      endif()
    elseif(IS_ABSOLUTE ${library})
      list(APPEND libraries ${library})
    else()
      list(APPEND libraries -l${library})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES folders)
  set(${result} ${folders} ${libraries} PARENT_SCOPE)
endfunction()
