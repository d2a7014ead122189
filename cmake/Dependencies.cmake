# Finds the libraries and collects them, with our compiler flags, in the target wgmg_options.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(WGMG_CCACHE ccache)
if(WGMG_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
                                  ${WGMG_CCACHE})
endif()

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "wgmg needs a deal.II that was built with ${feature}.")
  endif()
endforeach()
include(${DEAL_II_TARGET_CONFIG})

if(CMAKE_BUILD_TYPE STREQUAL Debug AND DEAL_II_BUILD_TYPE MATCHES Debug)
  set(WGMG_DEAL_II_MODE DEBUG)
else()
  set(WGMG_DEAL_II_MODE RELEASE)
endif()

find_path(WGMG_GMSH_INCLUDE gmsh.h REQUIRED)
find_library(WGMG_GMSH_LIBRARY gmsh REQUIRED)

add_library(wgmg_options INTERFACE)
target_include_directories(wgmg_options INTERFACE ${PROJECT_SOURCE_DIR}/include
                                                  ${PROJECT_SOURCE_DIR}/source)
target_include_directories(wgmg_options SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS}
                                                         ${WGMG_GMSH_INCLUDE})
target_compile_definitions(
  wgmg_options INTERFACE ${DEAL_II_USER_DEFINITIONS}
                         ${DEAL_II_USER_DEFINITIONS_${WGMG_DEAL_II_MODE}})
target_compile_options(
  wgmg_options INTERFACE -Wall -Wextra -Wno-psabi -fno-math-errno -fno-semantic-interposition
                         $<$<BOOL:${WGMG_WERROR}>:-Werror> $<$<BOOL:${WGMG_NATIVE}>:-march=native>)
target_link_libraries(wgmg_options INTERFACE ${DEAL_II_TARGET_${WGMG_DEAL_II_MODE}}
                                             ${WGMG_GMSH_LIBRARY})
target_link_options(wgmg_options INTERFACE -fuse-ld=gold LINKER:--as-needed)
