find_package(GTest REQUIRED)

add_library(wgmg_test_main OBJECT support/main.cc)
target_link_libraries(wgmg_test_main PUBLIC wgmg_options GTest::gtest GTest::gmock)
target_include_directories(wgmg_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(wgmg_test_main PUBLIC WGMG_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                 WGMG_EXTERNAL_DATA="${WGMG_EXTERNAL_DATA}")

foreach(layer IN LISTS WGMG_LAYERS)
  if(TARGET wgmg_${layer})
    list(APPEND layers_so_far wgmg_${layer})
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${layer}/*.cc)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE wgmg_test_main ${layers_so_far})
    add_test(NAME ${layer} COMMAND test_${layer})
  endif()
endforeach()

# Our formulas are checked against muparser.
find_library(WGMG_MUPARSER_LIBRARY muparser REQUIRED)
target_link_libraries(test_problem PRIVATE ${WGMG_MUPARSER_LIBRARY})
