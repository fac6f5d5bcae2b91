# For add_subdirectory and FetchContent, which look here. The build is in csrc.
cmake_minimum_required(VERSION 3.18)
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  project(g03 LANGUAGES C)
  set(g03_root_is_top_level ON)
endif()
add_subdirectory(csrc)
