#include "postprocess/fans/fan_space.h"

#include "fe/element.h"
#include "fe/polytope/fan.h"

namespace wgmg::internal
{
namespace
{
/// The continuous solution has two degrees more, and must hold u_0.
Discretization fan_element(const Element &element)
{
  Discretization settings;
  settings.degree = std::max({element.face_degree, element.settings.degree_of_gradients(),
                              std::max(element.degree, 2U) - 2});
  settings.quadrature_degree = element.settings.quadrature_degree;
  return settings;
}

class FanTableBuilder
{
public:
  FanTableBuilder(const CellTable &whole, FanSpace &space)
      : whole(whole), space(space), dim(whole.reference.dim), fan(whole)
  {
  }

  CellTable build()
  {
    table.reference = whole.reference;
    table.vertices = whole.vertices;
    table.frames = whole.frames;
    number_faces();
    for (const std::vector<BoundaryFace> *faces : {&whole.boundary, &whole.images})
      for (const BoundaryFace &face : *faces)
        outer[whole.first_side(face.cell) + face.side] = {face.part, faces == &whole.images};
    space.first_simplices = {0};
    for (Index cell = 0; cell < whole.n_cells; ++cell)
      add_fan(cell);
    std::stable_sort(table.boundary.begin(), table.boundary.end(), comes_first);
    space.is_conforming = !whole.communicator().any(!space.is_conforming);
    return std::move(table);
  }

private:
  /// The facets of a face are numbered in a row. The faces within the polytopes follow the owned
  /// ones.
  void number_faces()
  {
    const IndexMap &faces = whole.free_faces;
    std::vector<Index> counts(whole.n_faces);
    std::size_t n_inner = 0;
    for (Index cell = 0; cell < whole.n_cells; ++cell) {
      fan.reinit(cell);
      for (unsigned int side = 0; side < whole.n_sides(cell); ++side)
        counts[whole.face(cell, side)] = fan.first_facets[side + 1] - fan.first_facets[side];
      n_inner += std::max(fan.simplices.size() * (dim + 1), fan.facets.size()) - fan.facets.size();
    }
    first_facets.resize(whole.n_faces + 1);
    std::partial_sum(counts.begin(), counts.begin() + faces.n_owned(), first_facets.begin() + 1);
    next_inner = first_facets[faces.n_owned()];
    table.free_faces = IndexMap(whole.communicator(), Index(next_inner + n_inner / 2));

    std::vector<std::array<GlobalIndex, 2>> rows(faces.n_local());
    for (Index face = 0; face < faces.n_owned(); ++face)
      rows[face] = {table.free_faces.first() + first_facets[face], counts[face]};
    faces.update_ghosts(rows.data());
    for (Index face = faces.n_owned(); face < faces.n_local(); ++face) {
      first_facets[face] = table.free_faces.n_local();
      space.is_conforming = space.is_conforming && rows[face][1] == counts[face];
      for (GlobalIndex k = 0; k < rows[face][1]; ++k)
        table.free_faces.include(rows[face][0] + k);
    }
    table.free_faces.connect();
    table.n_faces = table.free_faces.n_local();
    for (Index face = faces.n_local(); face < whole.n_faces; ++face)
      first_facets[face] = std::exchange(table.n_faces, table.n_faces + counts[face]);
  }

  /// A side of a simplex, or a facet of the polytope, by its sorted corners.
  struct Item
  {
    std::array<Index, 3> corners;
    bool is_facet;
    Index number; ///< the place in `cell_faces`, or in Fan::facets

    bool operator<(const Item &other) const
    {
      return std::tie(corners, is_facet) < std::tie(other.corners, other.is_facet);
    }
  };

  void add_item(std::array<Index, 3> corners, const bool is_facet, const std::size_t number)
  {
    corners[2] = dim == 3 ? corners[2] : 0;
    std::sort(corners.begin(), corners.end());
    items.push_back({corners, is_facet, Index(number)});
  }

  void add_fan(const Index cell)
  {
    fan.reinit(cell);
    items.clear();
    const auto shift = Index(table.vertices.size() - whole.vertices.size());
    for (Fan::Simplex &simplex : fan.simplices) {
      std::array<Index, 4> &corners = simplex.corners;
      for (int v = 1; v <= dim; ++v)
        for (int w = v; w > 0 && oblique_height(difference(fan.position(corners[w]),
                                                           fan.position(corners[w - 1]))) < 0;
             --w)
          std::swap(corners[w], corners[w - 1]);
      for (int v = 0; v <= dim; ++v) {
        const Index vertex = corners[v] + (corners[v] < whole.vertices.size() ? 0 : shift);
        table.vertices.resize(std::max<std::size_t>(table.vertices.size(), vertex + 1), Position{});
        table.vertices[vertex] = fan.position(corners[v]);
        table.cell_vertices.push_back(vertex);
        add_item({corners[v > 0 ? 0 : 1], corners[v > 1 ? 1 : 2], corners[v > 2 ? 2 : 3]}, false,
                 table.cell_faces.size());
        table.cell_faces.push_back(0);
      }
      table.parents.push_back(cell);
      table.regions.push_back(whole.regions[cell]);
      table.material_ids.push_back(whole.material_ids[cell]);
    }
    space.first_simplices.push_back(table.n_cells += Index(fan.simplices.size()));
    space.polytope_sides.resize(table.cell_faces.size(), invalid_index);
    table.contact_numbers.resize(whole.contacts.empty() ? 0 : table.cell_faces.size(),
                                 invalid_index);

    for (std::size_t k = 0; k < fan.facets.size(); ++k)
      add_item(fan.facets[k].corners, true, k);
    std::sort(items.begin(), items.end());
    for (std::size_t k = 0; k < items.size() && space.is_conforming; k += 2)
      if (k + 1 == items.size() || items[k].corners != items[k + 1].corners || items[k].is_facet)
        space.is_conforming = false;
      else if (items[k + 1].is_facet)
        join_to_facet(cell, items[k].number, items[k + 1].number);
      else
        table.cell_faces[items[k].number] = table.cell_faces[items[k + 1].number] = next_inner++;
  }

  void join_to_facet(const Index cell, const Index place, const Index facet)
  {
    const Index side = std::upper_bound(fan.first_facets.begin(), fan.first_facets.end(), facet) -
                       fan.first_facets.begin() - 1;
    table.cell_faces[place] = first_facets[whole.face(cell, side)] + facet - fan.first_facets[side];
    space.polytope_sides[place] = side;
    const Index simplex = place / (dim + 1), own_side = place % (dim + 1);
    if (const auto found = outer.find(whole.first_side(cell) + side); found != outer.end())
      (found->second.second ? table.images : table.boundary)
          .push_back({simplex, own_side, found->second.first});
    if (const Index k = whole.resisting_contact(cell, side); k != invalid_index) {
      table.contact_numbers[place] = Index(table.contacts.size());
      table.contacts.push_back(whole.contacts[k]);
      table.contacts.back().cell = simplex;
      table.contacts.back().side = own_side;
    }
  }

  const CellTable &whole;
  FanSpace &space;
  const int dim;
  Fan fan;
  CellTable table;
  std::vector<Index> first_facets; ///< of each face of the polytopes
  Index next_inner = 0;
  /// By the side of a polytope: its boundary part, and whether it is a periodic image.
  std::unordered_map<std::size_t, std::pair<unsigned int, bool>> outer;
  std::vector<Item> items;
};
} // namespace

FanSpace::FanSpace(const WeakSpaceBase &polytopes)
    : WeakSpaceBase(polytopes.problem(), fan_element(polytopes.element()), CellKind::simplex,
                    polytopes.table().reference.dim)
{
  set_table(FanTableBuilder(polytopes.table(), *this).build());
}

const FanSpace *fans_of(const WeakSpaceBase &space)
{
  const CellTable &table = space.table();
  if (!table.polytopes->have_fans ||
      fan_element(space.element()).degree > Discretization::max_degree(table.reference.dim))
    return nullptr;
  if (!space.fan_space)
    space.fan_space = std::make_shared<FanSpace>(space);
  const auto &fans = dynamic_cast<const FanSpace &>(*space.fan_space);
  return fans.is_conforming ? &fans : nullptr;
}
} // namespace wgmg::internal
