# The installed package reads this file too, so that it finds the libraries anew where it is used.
cmake_policy(VERSION 3.21)

# Defines wgmg::external: deal.II, which must have been found, in the `mode` DEBUG or RELEASE, and
# the other libraries that ours calls.
function(wgmg_add_external_libraries mode)
  if(NOT TARGET ${DEAL_II_TARGET_${mode}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()

  # Look first beside the headers that deal.II was built with. From 9.5 on, its targets name them.
  set(folders ${DEAL_II_INCLUDE_DIRS})
  set(targets ${DEAL_II_TARGET_${mode}})
  while(targets)
    list(POP_FRONT targets target)
    if(TARGET ${target})
      foreach(kind INCLUDE SYSTEM_INCLUDE)
        get_property(named TARGET ${target} PROPERTY INTERFACE_${kind}_DIRECTORIES)
        list(APPEND folders ${named})
      endforeach()
      get_property(named TARGET ${target} PROPERTY INTERFACE_LINK_LIBRARIES)
      list(FILTER named INCLUDE REGEX "^dealii::")
      list(APPEND targets ${named})
    endif()
  endwhile()
  set(prefixes)
  foreach(folder IN LISTS folders)
    string(REGEX REPLACE "/include(/.*)?$" "" prefix "${folder}")
    list(APPEND prefixes ${prefix})
  endforeach()
  list(APPEND prefixes ${TRILINOS_DIR} $ENV{TRILINOS_DIR} ${GMSH_DIR} $ENV{GMSH_DIR})
  set(search HINTS ${prefixes} PATH_SUFFIXES lib lib64 include)

  find_path(WGMG_GMSH_INCLUDE gmsh.h ${search} REQUIRED)
  find_library(WGMG_GMSH_LIBRARY gmsh ${search} REQUIRED)

  # deal.II passes on the rest of Trilinos, but need not know MueLu and Tpetra. Named first, these
  # also supply the templates that larger packages, such as Stokhos, repeat. Those after amesos are
  # optional: MueLu may be missing, and newer versions have no muelu-interface.
  set(trilinos)
  set(need REQUIRED)
  foreach(name teuchoscore teuchosparameterlist teuchoscomm epetra ml amesos tpetra xpetra muelu
               muelu-interface muelu-adapters)
    find_library(WGMG_TRILINOS_${name} NAMES trilinos_${name} ${name} ${search} ${need})
    if(WGMG_TRILINOS_${name})
      list(APPEND trilinos ${WGMG_TRILINOS_${name}})
    endif()
    if(name STREQUAL amesos)
      set(need)
    endif()
  endforeach()

  # Optional: the factorization that takes over from a slow CG. Amesos mostly brings it along.
  find_path(WGMG_MUMPS_INCLUDE dmumps_c.h ${search})
  find_library(WGMG_MUMPS_LIBRARY dmumps ${search})
  set(mumps $<$<BOOL:${WGMG_MUMPS_LIBRARY}>:${WGMG_MUMPS_LIBRARY}>)

  # Optional: the parser of Eclipse files.
  find_path(WGMG_OPM_INCLUDE opm/input/eclipse/Parser/Parser.hpp ${search})
  find_library(WGMG_OPM_LIBRARY opmcommon ${search})
  find_library(WGMG_FMT_LIBRARY fmt ${search})
  set(opm)
  if(WGMG_OPM_INCLUDE AND WGMG_OPM_LIBRARY)
    set(opm ${WGMG_OPM_LIBRARY} $<$<BOOL:${WGMG_FMT_LIBRARY}>:${WGMG_FMT_LIBRARY}>)
  endif()

  # The VTU files are compressed by ISA-L if it is there, and else, more slowly, by zlib.
  find_path(WGMG_ISAL_INCLUDE isa-l/igzip_lib.h ${search})
  find_library(WGMG_ISAL_LIBRARY isal ${search})
  find_library(WGMG_ZLIB_LIBRARY z ${search} REQUIRED)
  set(deflate ${WGMG_ZLIB_LIBRARY} $<$<BOOL:${WGMG_ISAL_LIBRARY}>:${WGMG_ISAL_LIBRARY}>)

  # deal.II's choice of linker is one that copes with its size.
  string(REGEX MATCH "-fuse-ld=[a-z]+" linker "${DEAL_II_LINKER_FLAGS}")

  add_library(wgmg::external INTERFACE IMPORTED)
  target_include_directories(wgmg::external INTERFACE ${DEAL_II_INCLUDE_DIRS} ${WGMG_GMSH_INCLUDE})
  target_compile_definitions(wgmg::external INTERFACE ${DEAL_II_USER_DEFINITIONS}
                                                      ${DEAL_II_USER_DEFINITIONS_${mode}})
  target_link_libraries(wgmg::external INTERFACE ${DEAL_II_TARGET_${mode}} ${trilinos}
                                                 ${WGMG_GMSH_LIBRARY} ${mumps} ${opm} ${deflate})
  # deal.II lists some two hundred libraries, and each one that is loaded delays the start.
  target_link_options(wgmg::external INTERFACE ${linker} $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
endfunction()
