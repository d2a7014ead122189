# VTK's readers are optional. To link them would slow every start, so they make a module, which is
# loaded when a file needs it. The library carries the bytes of that module, and so still works
# wherever it is copied.

# VTK's own package file would search for Qt, Python and Java as well.
file(GLOB vtk_folders /usr/include/vtk-9* /usr/local/include/vtk-9* $ENV{VTK_ROOT}/include/vtk-9*)
find_path(WGMG_VTK_INCLUDE vtkExodusIIReader.h HINTS ${vtk_folders} PATH_SUFFIXES vtk)
string(REGEX MATCH "-[0-9.]+$" vtk_suffix "${WGMG_VTK_INCLUDE}")
set(vtk_libraries)
foreach(part IOExodus IOLegacy IOXML CommonExecutionModel CommonDataModel CommonCore sys)
  find_library(WGMG_VTK_${part} vtk${part}${vtk_suffix} HINTS ${WGMG_VTK_INCLUDE}/../../lib)
  mark_as_advanced(WGMG_VTK_${part})
  list(APPEND vtk_libraries ${WGMG_VTK_${part}})
endforeach()

set(image ${PROJECT_BINARY_DIR}/vtk_module_image.cc)
if(WGMG_VTK AND WGMG_VTK_INCLUDE AND NOT vtk_libraries MATCHES NOTFOUND)
  add_library(wgmg_vtk MODULE ${PROJECT_SOURCE_DIR}/source/mesh/import/vtk_module/readers.cc)
  set_target_properties(wgmg_vtk PROPERTIES CXX_VISIBILITY_PRESET hidden)
  target_include_directories(wgmg_vtk PRIVATE ${PROJECT_SOURCE_DIR}/include
                                              ${PROJECT_SOURCE_DIR}/source)
  target_include_directories(wgmg_vtk SYSTEM PRIVATE ${WGMG_VTK_INCLUDE})
  target_compile_options(wgmg_vtk PRIVATE -Wall -Wextra $<$<BOOL:${WGMG_WERROR}>:-Werror>)
  target_link_libraries(wgmg_vtk PRIVATE ${vtk_libraries})
  set(module $<TARGET_FILE:wgmg_vtk>)
else()
  message(WARNING "Without VTK, this build will not read VTK, VTU and Exodus II meshes.")
  set(module "")
endif()
set(script ${CMAKE_CURRENT_LIST_DIR}/EmbedVtkModule.cmake)
add_custom_command(OUTPUT ${image} COMMAND ${CMAKE_COMMAND} -DMODULE=${module} -DOUTPUT=${image} -P
                                           ${script} DEPENDS ${module} ${script} VERBATIM)
target_sources(wgmg_library PRIVATE ${image})
target_link_libraries(wgmg_library PUBLIC ${CMAKE_DL_LIBS})
