#include "mesh/import/polytope_files.h"

#include "mesh/import/mesh_file.h"
#include "mesh/import/word_reader.h"

#include <boost/algorithm/string/predicate.hpp>

#include <filesystem>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
/// Returns the places of the nodes in the model, by their numbers in the file.
std::unordered_map<Index, Index> read_node_file(const std::string &path, GmshModel &model)
{
  WordReader words(path, "A .node file starts with the number of vertices and \"3 0 0\". Then each "
                         "line has a vertex number, x, y and z.");
  const Index n_nodes = words.whole("the number of vertices", 4);
  if (words.whole("the dimension") != 3)
    words.refuse_word("the dimension 3");
  const Index n_extra = words.whole("the number of attributes") + words.whole("0 or 1");
  std::unordered_map<Index, Index> places;
  for (Index v = 0; v < n_nodes; ++v) {
    if (!places.emplace(words.whole("a vertex number"), v).second)
      words.refuse_word("a new vertex number");
    for (double &x : model.nodes.emplace_back())
      x = words.number("a coordinate");
    for (Index k = 0; k < n_extra; ++k)
      words.number("an attribute");
  }
  if (!words.next().empty())
    words.refuse_word("the end of the file");
  return places;
}
} // namespace

void read_typ2(GmshModel &model)
{
  WordReader words(
      model.path,
      "A .typ2 file has \"Vertices\", their number, and x and y of each; then "
      "\"cells\", their number, and for each the count and the numbers of its vertices.");
  model.dim = 2;
  words.expect("Vertices");
  const Index n_nodes = words.whole("the number of vertices", 3);
  for (Index v = 0; v < n_nodes; ++v)
    model.nodes.push_back({words.number("a coordinate"), words.number("a coordinate"), 0});
  words.expect("cells");
  const Index n_cells = words.whole("the number of cells", 1);
  for (Index cell = 0; cell < n_cells; ++cell) {
    std::vector<Index> loop;
    for (Index k = words.whole("the number of a cell's vertices", 3); k > 0; --k)
      loop.push_back(words.whole("a vertex number", 1, n_nodes) - 1);
    model.add(model.polygon(cell + 1, 0, loop));
  }
  // Further sections, such as the centres, hold nothing that we need.
  words.expect_no_number("the end of the cells");
  model.lacks_groups = true;
}

void read_ele_and_node(GmshModel &model)
{
  const std::string other = companion_file(model.path);
  if (std::error_code ignored; !std::filesystem::exists(other, ignored))
    model.refuse("its other half, " + other +
                 ", is missing.\nKeep the .ele and the .node file side by side, under one name.");
  const bool is_ele = boost::iends_with(model.path, ".ele");
  model.dim = 3;
  const std::unordered_map<Index, Index> places =
      read_node_file(is_ele ? other : model.path, model);

  WordReader words(
      is_ele ? model.path : other,
      "An .ele file starts with the number of cells and 0. Each cell has its number "
      "and its count of faces, and each face its number, its count of vertices and these.");
  const Index n_cells = words.whole("the number of cells", 1);
  if (words.whole("0") > 1)
    words.refuse_word("0, as TetGen's and Triangle's files of this name are not read,");
  for (Index cell = 0; cell < n_cells; ++cell) {
    const Index tag = words.whole("a cell number");
    Lists faces;
    for (Index f = words.whole("the number of a cell's faces", 1); f > 0; --f) {
      words.whole("a face number");
      std::vector<Index> loop;
      for (Index k = words.whole("the number of a face's vertices", 3); k > 0; --k) {
        const auto place = places.find(words.whole("a vertex number"));
        if (place == places.end())
          words.refuse_word("the number of a vertex in the .node file");
        loop.push_back(place->second);
      }
      faces.push_back(loop);
    }
    model.add(model.polyhedron(tag, 0, faces));
  }
  if (!words.next().empty())
    words.refuse_word("the end of the file");
  model.lacks_groups = true;
}
} // namespace wgmg::internal
