# The library, wgmg::wgmg, and the program, wgmg. The library is static, so the program needs no
# search path for it and works wherever it is copied.
add_library(wgmg_library STATIC)
add_library(wgmg::wgmg ALIAS wgmg_library)
set_target_properties(wgmg_library PROPERTIES OUTPUT_NAME wgmg EXPORT_NAME wgmg)
target_compile_features(wgmg_library PUBLIC cxx_std_17)
target_include_directories(wgmg_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(wgmg_library PUBLIC wgmg::external)

# Compiles the files of each folder as one unit, so that deal.II's headers are read once for all of
# them. The names in their unnamed namespaces must therefore differ.
function(wgmg_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${WGMG_UNITY} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${name})
  endforeach()
endfunction()

# The target wgmg_<layer> compiles all of source/<layer>.
foreach(layer IN LISTS WGMG_LAYERS)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/${layer}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/vtk_module/[^/]*$") # see Vtk.cmake
  add_library(wgmg_${layer} OBJECT ${sources})
  target_link_libraries(wgmg_${layer} PRIVATE wgmg_options)
  wgmg_unite_folders(wgmg_${layer})
  target_sources(wgmg_library PRIVATE $<TARGET_OBJECTS:wgmg_${layer}>)
endforeach()

if(WGMG_MUELU AND WGMG_TRILINOS_muelu AND WGMG_TRILINOS_tpetra)
  set_property(SOURCE source/solver/trilinos/muelu.cc PROPERTY COMPILE_DEFINITIONS WGMG_WITH_MUELU)
endif()

if(WGMG_MUMPS_INCLUDE AND WGMG_MUMPS_LIBRARY)
  set_property(SOURCE source/solver/direct/mumps.cc PROPERTY COMPILE_DEFINITIONS WGMG_WITH_MUMPS)
  target_include_directories(wgmg_solver SYSTEM PRIVATE ${WGMG_MUMPS_INCLUDE})
else()
  message(WARNING "MUMPS was not found, so no factorization will take over from a slow solver.")
endif()

if(WGMG_OPM_INCLUDE AND WGMG_OPM_LIBRARY)
  set_property(SOURCE source/io/decks/opm.cc PROPERTY COMPILE_DEFINITIONS WGMG_WITH_OPM)
  target_include_directories(wgmg_io SYSTEM PRIVATE ${WGMG_OPM_INCLUDE})
else()
  message(WARNING "OPM's opm-common was not found, so this build will not read Eclipse files.")
endif()

if(WGMG_ISAL_INCLUDE AND WGMG_ISAL_LIBRARY)
  set_property(SOURCE source/io/output/vtk_array.cc PROPERTY COMPILE_DEFINITIONS WGMG_WITH_ISAL)
  target_include_directories(wgmg_io SYSTEM PRIVATE ${WGMG_ISAL_INCLUDE})
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/app/*.cc)
add_executable(wgmg ${sources})
target_compile_definitions(wgmg PRIVATE WGMG_VERSION="${PROJECT_VERSION}")
target_link_libraries(wgmg PRIVATE wgmg::wgmg wgmg_options Boost::program_options)
wgmg_unite_folders(wgmg)
install(TARGETS wgmg)
