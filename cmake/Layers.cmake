# Compiles all of source/<layer> into the object library wgmg_<layer>.
function(wgmg_add_layer layer)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/${layer}/*.cc)
  if(sources)
    add_library(wgmg_${layer} OBJECT ${sources})
    target_link_libraries(wgmg_${layer} PRIVATE wgmg_options)
  endif()
endfunction()
