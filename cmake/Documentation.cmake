# The target `doc`: the manual, the tutorial steps and the API, in <build>/doc/html. The pages need
# no network.

find_package(Doxygen QUIET)
find_package(Python3 COMPONENTS Interpreter QUIET)
find_path(WGMG_MATHJAX MathJax.js PATHS /usr/share/javascript/mathjax /usr/share/mathjax
          DOC "The folder of MathJax 2")
if(NOT (DOXYGEN_FOUND AND Python3_FOUND AND WGMG_MATHJAX))
  add_custom_target(
    doc
    COMMAND ${CMAKE_COMMAND} -E echo
            "Install doxygen, libjs-mathjax and python3, and then run cmake again."
    COMMAND ${CMAKE_COMMAND} -E false
    VERBATIM)
  return()
endif()

set(pages ${PROJECT_BINARY_DIR}/doc)

# The pages follow each other as in the README's table. Any that it lacks come last.
file(READ ${PROJECT_SOURCE_DIR}/README.md readme)
string(REGEX REPLACE "^.*\n## Manual\n" "" readme "${readme}")
string(REGEX MATCHALL "doc/[a-z_]+\\.md|doc/tutorial[-a-z]*/" manual "${readme}")
file(GLOB all_pages CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} doc/*.md)
list(APPEND manual ${all_pages})
list(REMOVE_DUPLICATES manual)
list(TRANSFORM manual REPLACE "^doc/(tutorial.*)/$" "\"${pages}/pages/\\1.md\"")
list(JOIN manual " " manual)
configure_file(${CMAKE_CURRENT_LIST_DIR}/Doxyfile.in Doxyfile @ONLY)

add_custom_target(
  doc
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${pages}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${pages}/pages ${pages}/html
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/tutorial_page.py doc/tutorial
          "The first tutorial step" ${pages}/pages/tutorial.md
  COMMAND Python3::Interpreter ${CMAKE_CURRENT_LIST_DIR}/tutorial_page.py doc/tutorial-heat
          "The second tutorial step" ${pages}/pages/tutorial-heat.md
  COMMAND Doxygen::doxygen ${PROJECT_BINARY_DIR}/Doxyfile
  COMMAND ${CMAKE_COMMAND} -E create_symlink ${WGMG_MATHJAX} ${pages}/html/mathjax
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  COMMENT "Writing ${pages}/html/index.html"
  VERBATIM)
