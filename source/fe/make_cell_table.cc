#include "fe/make_cell_table.h"

#include <wgmg/base/dealii_versions.h>
#include <wgmg/base/errors.h>

#include "base/directory.h"
#include "fe/periodic_faces.h"
#include "fe/problem_parts.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/grid/tria.h>

#include <algorithm>

namespace wgmg::internal
{
namespace
{
bool comes_before(const Position &a, const Position &b)
{
  return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
}

/// The coordinate along a direction that is oblique to all usual meshes. If faces were oriented by
/// comparing x, y and z in turn, rounding errors would decide the orientation on a box mesh. Never
/// inlined, so that all calls round alike.
[[gnu::noinline]] double height(const Position &point)
{
  return point[0] + 1.6487 * point[1] + 2.7183 * point[2];
}

[[gnu::noinline]] double slope(const Position &from, const Position &to)
{
  const Position edge = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
  return height(edge) / (std::abs(edge[0]) + std::abs(edge[1]) + std::abs(edge[2]));
}

/// Fills a CellTable. Until number_faces(), `cell_faces` holds the Triangulation's face indices.
template <int dim>
class Builder
{
public:
  Builder(const dealii::DoFHandler<dim> &dof_handler, const Problem &problem)
      : dof_handler(dof_handler), tria(dof_handler.get_triangulation()), problem(problem),
        comm(communicator_of(tria)), states(tria.n_raw_faces(), State::unseen)
  {
    const bool simplices = dof_handler.get_fe().reference_cell().is_simplex();
    table.reference = {simplices ? CellKind::simplex : CellKind::hypercube, dim};
    const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
    n_owned_dofs = owned.n_elements();
    first_dof = n_owned_dofs > 0 ? owned.nth_index_in_set(0) : 0;
  }

  CellTable build()
  {
    copy_vertices();
    comm.together([this] { copy_cells(); });
    assign_boundary_parts();
    number_faces();
    return std::move(table);
  }

private:
  using Cell = typename dealii::DoFHandler<dim>::active_cell_iterator;
  using Face = typename dealii::DoFHandler<dim>::face_iterator;

  /// Of the face of a hypercube.
  static constexpr unsigned int n_corners = 1U << (dim - 1);

  enum class State : std::uint8_t
  {
    unseen,
    owned,
    ghost,
    dirichlet,
    image
  };

  void copy_vertices()
  {
    table.vertices.assign(tria.n_vertices(), Position{});
    const std::vector<dealii::Point<dim>> &points = tria.get_vertices();
    for (std::size_t v = 0; v < points.size(); ++v)
      for (int d = 0; d < dim; ++d)
        table.vertices[v][d] = points[v][d];
    table.vertex_owners.assign(points.size(), -1);
  }

  void copy_cells()
  {
    const auto regions = regions_by_id(problem);
    table.cell_vertices.reserve(std::size_t(tria.n_active_cells()) * table.reference.n_vertices());
    table.cell_faces.reserve(std::size_t(tria.n_active_cells()) * table.reference.n_faces());
    table.regions.reserve(tria.n_active_cells());
    table.material_ids.reserve(tria.n_active_cells());
    for (const Cell &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned()) {
        if (table.reference.is_simplex())
          copy_simplex(cell);
        else
          copy_hypercube(cell);
        table.material_ids.push_back(cell->material_id());
        const auto region = regions.find(table.material_ids.back());
        table.regions.push_back(region == regions.end() ? problem.regions.size() : region->second);
        ++table.n_cells;
      } else if (cell->is_ghost())
        mark_shared(cell);
  }

  void copy_simplex(const Cell &cell)
  {
    std::array<Index, dim + 1> vertices;
    std::array<unsigned int, dim + 1> order;
    for (unsigned int v = 0; v <= dim; ++v) {
      vertices[v] = cell->vertex_index(v);
      unsigned int place = v;
      for (; place > 0 &&
             comes_before(table.vertices[vertices[v]], table.vertices[vertices[order[place - 1]]]);
           --place)
        order[place] = order[place - 1];
      order[place] = v;
    }
    for (unsigned int side = 0; side <= dim; ++side) {
      table.cell_vertices.push_back(vertices[order[side]]);
      const unsigned int f = dealii_face_opposite(dim, order[side]);
      const Index index = cell->face_index(f);
      table.cell_faces.push_back(index);
      if (states[index] == State::unseen)
        meet_face(cell->face(f), side);
    }
  }

  void copy_hypercube(const Cell &cell)
  {
    for (unsigned int v = 0; v < 1U << dim; ++v)
      table.cell_vertices.push_back(cell->vertex_index(v));
    for (unsigned int side = 0; side < 2 * dim; ++side) {
      const Face face = cell->face(side);
      std::array<Index, n_corners> corners;
      for (unsigned int c = 0; c < n_corners; ++c)
        corners[c] = table.vertex(table.n_cells, table.reference.face_vertex(side, c));
      const bool shared = !face->at_boundary() && !face->has_children();
      table.face_links.push_back(shared ? link_to(corners, -1) : FaceLink{});
      if (face->has_children()) {
        table.cell_faces.push_back(Index(states.size() + table.subfaces.size()));
        copy_subfaces(face, corners, side);
      } else {
        table.cell_faces.push_back(face->index());
        meet_face(face, side);
      }
    }
  }

  /// `corners` are the vertices of `face` in the axes of the cell's side.
  void copy_subfaces(const Face &face, const std::array<Index, n_corners> &corners,
                     const unsigned int side)
  {
    if (face->n_children() != n_corners || face->n_active_descendants() != n_corners)
      throw InputError("the mesh has a hanging face that is not cut once along each axis.");
    std::array<unsigned int, n_corners> places;
    for (unsigned int c = 0; c < n_corners; ++c)
      places[c] =
          std::find(corners.begin(), corners.end(), face->vertex_index(c)) - corners.begin();
    for (unsigned int k = 0; k < n_corners; ++k) {
      const Face child = face->child(k);
      std::array<Index, n_corners> child_corners = {};
      for (unsigned int c = 0; c < n_corners; ++c)
        child_corners[places[c]] = child->vertex_index(c);
      table.subfaces.push_back({Index(child->index()), link_to(child_corners, int(places[k])),
                                Index(table.cell_faces.size() - 1)});
      meet_face(child, side);
    }
  }

  /// The frame of an inner face starts at its lowest corner, and its first axis follows the less
  /// steep edge from there. All cells and ranks agree on it.
  FaceLink link_to(const std::array<Index, n_corners> &corners, const int subface) const
  {
    const auto corner = [&](const unsigned int c) -> const Position & {
      return table.vertices[corners[c % n_corners]];
    };
    std::array<std::pair<double, Position>, n_corners> heights;
    for (unsigned int c = 0; c < n_corners; ++c)
      heights[c] = {height(corner(c)), corner(c)};
    const unsigned int origin = std::min_element(heights.begin(), heights.end()) - heights.begin();
    const auto edge = [&](const unsigned int axis) {
      const Position &end = corner(origin ^ 1U << axis);
      return std::pair(slope(corner(origin), end), end);
    };
    return FaceLink::make(origin, dim == 3 && edge(1) < edge(0), subface);
  }

  void meet_face(const Face &face, const unsigned int side)
  {
    if (states[face->index()] != State::unseen)
      return;
    const GlobalIndex dof = face->dof_index(0);
    const bool owned = dof - first_dof < n_owned_dofs;
    states[face->index()] = owned ? State::owned : State::ghost;
    if (!owned)
      ghost_faces.push_back({Index(face->index()), dof});
    else if (face->at_boundary()) {
      table.boundary.push_back({table.n_cells, side, 0});
      boundary_ids.push_back(face->boundary_id());
    }
  }

  /// Notes the vertices and faces of a ghost cell, which its rank may ask about.
  void mark_shared(const Cell &cell)
  {
    for (const unsigned int v : cell->vertex_indices()) {
      int &owner = table.vertex_owners[cell->vertex_index(v)];
      owner = std::min(owner < 0 ? comm.rank() : owner, int(cell->subdomain_id()));
    }
    for (const Face &face : cell->face_iterators()) {
      faces_of_ghosts.push_back(face);
      for (unsigned int k = 0; k < face->n_children(); ++k)
        faces_of_ghosts.push_back(face->child(k));
    }
  }

  void assign_boundary_parts()
  {
    table.free_faces = IndexMap(comm, 0);
    const SortedBoundary sorted = sort_boundary(table, problem, boundary_ids);
    for (const BoundaryFace &face : sorted.dirichlet)
      states[table.face(face.cell, face.side)] = State::dirichlet;
    for (const BoundaryFace &face : table.images)
      states[table.face(face.cell, face.side)] = State::image;
    originals = sorted.originals;
    for (const std::vector<BoundaryFace> *periodic : {&originals, &table.images})
      for (const BoundaryFace &face :
           table.reference.is_simplex() ? std::vector<BoundaryFace>() : *periodic) {
        std::array<Index, n_corners> corners;
        for (unsigned int c = 0; c < n_corners; ++c)
          corners[c] = table.vertex(face.cell, table.reference.face_vertex(face.side, c));
        table.face_links[face.cell * 2 * dim + face.side] = link_to(corners, -1);
      }
  }

  /// Owned faces are numbered as the cells first meet them, which keeps neighbours close in memory.
  void number_faces()
  {
    Array<Index> numbers(states.size(), invalid_index);
    Index next = 0;
    const auto number_all = [&](const State state) {
      for (const Index face : table.cell_faces)
        if (face < states.size() && states[face] == state && numbers[face] == invalid_index)
          numbers[face] = next++;
    };
    number_all(State::owned);
    table.free_faces = IndexMap(comm, next);

    const auto key = [](const GlobalIndex dof) { return Position{double(dof), 0, 0}; };
    std::vector<DirectoryEntry> published;
    for (const Face &face : faces_of_ghosts)
      if (states[face->index()] == State::owned)
        published.push_back(
            {key(face->dof_index(0)), table.free_faces.first() + numbers[face->index()]});
    std::vector<Position> keys;
    for (const auto &[face, dof] : ghost_faces)
      keys.push_back(key(dof));
    const std::vector<GlobalIndex> found = look_up(comm, published, keys);
    for (std::size_t g = 0; g < found.size(); ++g)
      numbers[ghost_faces[g].first] = table.free_faces.include(found[g]);
    number_images(table, problem, originals, numbers);
    table.free_faces.connect();

    next = table.free_faces.n_local();
    number_all(State::dirichlet);
    table.n_faces = next;
    for (Index &face : table.cell_faces)
      face = face < states.size() ? numbers[face] : face - Index(states.size()) + next;
    for (Subface &subface : table.subfaces)
      subface.face = numbers[subface.face];
  }

  const dealii::DoFHandler<dim> &dof_handler;
  const dealii::Triangulation<dim> &tria;
  const Problem &problem;
  Communicator comm;
  GlobalIndex first_dof = 0, n_owned_dofs = 0;
  CellTable table;
  std::vector<State> states;
  std::vector<unsigned int> boundary_ids;

  /// Faces that other ranks own, each with its first unknown in the DoFHandler.
  std::vector<std::pair<Index, GlobalIndex>> ghost_faces;
  std::vector<Face> faces_of_ghosts;
  std::vector<BoundaryFace> originals; ///< the periodic faces that have an image
};
} // namespace

template <int dim>
CellTable make_cell_table(const dealii::DoFHandler<dim> &dof_handler, const Problem &problem)
{
  return Builder<dim>(dof_handler, problem).build();
}

template CellTable make_cell_table(const dealii::DoFHandler<2> &, const Problem &);
template CellTable make_cell_table(const dealii::DoFHandler<3> &, const Problem &);
} // namespace wgmg::internal
