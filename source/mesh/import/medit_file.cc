#include "mesh/import/medit_file.h"

#include "mesh/import/word_reader.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <cmath>

namespace wgmg::internal
{
namespace
{
using ReferencedElements = std::vector<std::pair<GmshElement, long>>;

void read_medit_elements(WordReader &words, const ElementShape shape, ReferencedElements &elements)
{
  std::vector<Index> nodes(topology(shape).n_corners);
  for (Index e = 0, n = words.whole("the number of elements"); e < n; ++e) {
    for (Index &node : nodes)
      node = words.whole("a vertex number", 1) - 1;
    const double reference = words.number("a reference number");
    if (reference != std::floor(reference) || std::abs(reference) > 2147483647)
      words.refuse_word("a reference number");
    elements.emplace_back(GmshModel::element(e + 1, shape, 0, nodes), long(reference));
  }
}

void add_medit_elements(ReferencedElements &elements, GmshModel &model)
{
  std::array<long, 4> highest = {};
  for (const auto &[element, reference] : elements) {
    const int dim = topology(element.shape).dim;
    model.dim = std::max(model.dim, dim);
    highest[dim] = std::max(highest[dim], reference);
    for (const Index node : model.vertices(element))
      if (node >= model.nodes.size())
        model.refuse(std::string(topology(element.shape).name) + " " + std::to_string(element.tag) +
                     " uses vertex " + std::to_string(node + 1) + ", but there are only " +
                     std::to_string(model.nodes.size()) + ".\nSave the mesh again.");
  }
  if (model.dim < 2)
    model.refuse(
        "the mesh has no elements of dimension 2 or 3.\nSave the cells along with the vertices.");
  for (auto &[element, reference] : elements) {
    // Faces that all have the reference 0 name nothing.
    if (const int dim = topology(element.shape).dim;
        reference >= 0 && (dim == model.dim || highest[dim] > 0)) {
      model.names.try_emplace({dim, reference});
      element.groups = model.group_set({reference});
    }
    model.add(element);
  }
}
} // namespace

bool read_medit(GmshModel &model)
{
  using S = ElementShape;
  static const std::map<std::string, S> shapes = {{"edges", S::line},
                                                  {"triangles", S::triangle},
                                                  {"quadrilaterals", S::quadrilateral},
                                                  {"quadrangles", S::quadrilateral},
                                                  {"tetrahedra", S::tetrahedron},
                                                  {"pyramids", S::pyramid},
                                                  {"prisms", S::prism},
                                                  {"pentahedra", S::prism},
                                                  {"hexahedra", S::hexahedron},
                                                  {"hexaedra", S::hexahedron}};
  WordReader words(model.path,
                   "A .mesh file is read in Medit's text format. Save other kinds, such as "
                   "MFEM's, as .vtk or .msh.");
  words.expect("MeshVersionFormatted");
  Index n_axes = 3;
  std::vector<Position> nodes;
  ReferencedElements elements;
  for (std::string word; word != "end" && !(word = words.next()).empty();) {
    // The numbers of other sections, such as ridges and normals, are passed over.
    if (std::isalpha(static_cast<unsigned char>(word[0])) == 0)
      continue;
    boost::to_lower(word);
    if (word == "dimension")
      n_axes = words.whole("the dimension", 2, 3);
    else if (word == "vertices")
      for (Index n = words.whole("the number of vertices"); n > 0; --n) {
        std::generate_n(nodes.emplace_back().begin(), n_axes,
                        [&] { return words.number("a coordinate"); });
        words.number("a reference number");
      }
    else if (shapes.count(word) > 0)
      read_medit_elements(words, shapes.at(word), elements);
    else if (word.size() > 2 && shapes.count(word.substr(0, word.size() - 2)) > 0)
      return false;
    else
      continue;
    words.expect_no_number("a keyword");
  }
  model.nodes = std::move(nodes);
  model.lacks_groups = true;
  add_medit_elements(elements, model);
  return true;
}
} // namespace wgmg::internal
