cmake_minimum_required(VERSION 3.21)
project(
  wgmg
  VERSION 0.2.0
  DESCRIPTION "Weak Galerkin solver with an auxiliary space multigrid preconditioner"
  LANGUAGES C CXX)

option(WGMG_NATIVE "Use all instructions of this processor (-march=native)" ON)
option(WGMG_WERROR "Treat compiler warnings as errors" OFF)
option(WGMG_UNITY "Compile the files of each folder together, which is over twice as fast" ON)
option(WGMG_MUELU "Offer MueLu, if Trilinos has it" ON)
option(WGMG_VTK "Read VTK, VTU and Exodus II meshes, if VTK is there" ON)
option(WGMG_TESTS "Build the tests" OFF)
option(WGMG_BENCHMARKS "Build the benchmarks" OFF)
set(WGMG_EXTERNAL_DATA "" CACHE PATH "Folder with the meshes/, decks/ and spe10/ that some tests read")

# The layers of the library. Each may include only those before it; the program comes after all.
set(WGMG_LAYERS base mesh problem fe operators solver postprocess io)

if(NOT DEFINED Python3_ROOT_DIR)
  set(Python3_ROOT_DIR /usr) # the Python that sees the packages which the scripts install
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Layers.cmake)
include(cmake/Vtk.cmake)
include(cmake/Install.cmake)
include(cmake/Documentation.cmake)

if(WGMG_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(WGMG_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
