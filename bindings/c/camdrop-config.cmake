# find_package(camdrop) gives the targets camdrop::camdrop (shared) and camdrop::static, for C and C++.
if(TARGET camdrop::camdrop)
  return()
endif()

get_filename_component(_camdrop_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

add_library(camdrop::camdrop SHARED IMPORTED)
set_target_properties(camdrop::camdrop PROPERTIES
  IMPORTED_LOCATION "${_camdrop_prefix}/lib/libcamdrop.so.1"
  IMPORTED_SONAME libcamdrop.so.1
  INTERFACE_INCLUDE_DIRECTORIES "${_camdrop_prefix}/include")

add_library(camdrop::static STATIC IMPORTED)
set_target_properties(camdrop::static PROPERTIES
  IMPORTED_LOCATION "${_camdrop_prefix}/lib/libcamdrop.a"
  INTERFACE_INCLUDE_DIRECTORIES "${_camdrop_prefix}/include"
  INTERFACE_LINK_LIBRARIES "pthread;dl;m")

unset(_camdrop_prefix)
