find_package(GTest REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)
find_library(WGMG_MUPARSER_LIBRARY muparser REQUIRED) # the yardstick for our formulas
set(WGMG_TEST_TIMEOUT 600 CACHE STRING "Seconds after which a test counts as hung")

# Open MPI is to run as root and with more ranks than cores, and not to spend half a second in
# search of fast networks. It never frees all of its memory.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_pml=ob1
    OMPI_MCA_mpi_yield_when_idle=1
    ASAN_OPTIONS=detect_leaks=0
    UBSAN_OPTIONS=print_stacktrace=1)

# tests/<layer>/*.cc make the program test_<layer>.
file(GLOB sources CONFIGURE_DEPENDS support/*.cc)
add_library(wgmg_test_support OBJECT ${sources})
target_link_libraries(wgmg_test_support PUBLIC wgmg_options GTest::gtest GTest::gmock)
target_include_directories(wgmg_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(wgmg_test_support INTERFACE WGMG_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                       WGMG_EXTERNAL_DATA="${WGMG_EXTERNAL_DATA}")
wgmg_unite_folders(wgmg_test_support)
set(tested_layers)
foreach(layer IN LISTS WGMG_LAYERS)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cc)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE wgmg_test_support wgmg::wgmg
                                                ${WGMG_MUPARSER_LIBRARY})
    wgmg_unite_folders(test_${layer})
    # gmock has a function Assert, and so must come before deal.II's macro.
    set_property(TARGET test_${layer} PROPERTY UNITY_BUILD_CODE_BEFORE_INCLUDE
                                               "#include <gmock/gmock.h>")
    list(APPEND tested_layers ${layer})
  endif()
endforeach()
configure_file(${PROJECT_SOURCE_DIR}/cmake/TestSuites.cmake.in TestSuites.cmake @ONLY)
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/TestSuites.cmake)

# tests/app runs the program; tests/project checks the tree and its installation.
list(JOIN WGMG_LAYERS " " layers)
list(APPEND environment
     WGMG=${PROJECT_BINARY_DIR}/wgmg
     WGMG_SOURCE_DIR=${PROJECT_SOURCE_DIR}
     WGMG_BUILD_DIR=${PROJECT_BINARY_DIR}
     WGMG_EXTERNAL_DATA=${WGMG_EXTERNAL_DATA}
     WGMG_LAYERS=${layers}
     MPIEXEC=${DEAL_II_MPIEXEC}
     CMAKE=${CMAKE_COMMAND}
     CMAKE_GENERATOR=${CMAKE_GENERATOR}
     CXX=${CMAKE_CXX_COMPILER}
     CXXFLAGS=${CMAKE_CXX_FLAGS}
     PYTHONDONTWRITEBYTECODE=1)
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} app/test_*.py
     project/test_*.py)
foreach(script IN LISTS scripts)
  string(REGEX MATCH "^(.*)/(test_(.*)\\.py)$" _ ${script})
  set(name ${CMAKE_MATCH_1}.${CMAKE_MATCH_3})
  add_test(NAME ${name} COMMAND Python3::Interpreter -m unittest discover -v -s
                                ${CMAKE_CURRENT_SOURCE_DIR}/${CMAKE_MATCH_1} -p ${CMAKE_MATCH_2})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT ${WGMG_TEST_TIMEOUT})
endforeach()

# Ranks that wait for each other would crawl beside another busy test.
set_tests_properties(app.ranks app.rock app.bad_input app.meshes app.effective app.wells_and_walls
                     app.bound app.curved app.fields app.polytopes app.contacts app.hard app.decks
                     PROPERTIES RUN_SERIAL ON)

# The tests build the steps outside this project. These targets are for editors and scripts/lint.
add_executable(tutorial EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/doc/tutorial/step-wgmg.cc)
target_link_libraries(tutorial PRIVATE wgmg::wgmg wgmg_options)
add_executable(tutorial_heat EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/doc/tutorial-heat/step-heat.cc)
target_link_libraries(tutorial_heat PRIVATE wgmg::wgmg wgmg_options)

# Likewise the program around the manual's recipes.
set(recipes ${PROJECT_BINARY_DIR}/recipes)
file(MAKE_DIRECTORY ${recipes})
execute_process(COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/project/extract_recipes.py
                        ${PROJECT_SOURCE_DIR}/doc/library.md ${recipes})
add_executable(recipes EXCLUDE_FROM_ALL project/recipes/main.cc)
target_include_directories(recipes PRIVATE support ${recipes})
target_link_libraries(recipes PRIVATE wgmg::wgmg wgmg_options)

# This passes if it compiles and links.
add_executable(released_calls released/calls.cc)
target_compile_options(released_calls PRIVATE -O0)
target_link_libraries(released_calls PRIVATE wgmg::wgmg)
