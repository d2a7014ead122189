#include "solver/auxiliary/vertex_numbering.h"

#include "solver/auxiliary/cell_conductances.h"
#include "solver/auxiliary/vertex_components.h"

#include <limits>
#include <map>

namespace wgmg::internal
{
namespace
{
/// Most vertices lie among similar cells of one rank, and need no more than a number. For the
/// others, the rank that owns the vertex collects the cells around it, finds their components, and
/// tells each cell.
class Numberer
{
public:
  Numberer(const ReducedData &data, const SolverPlan &plan, VertexNumbering &result)
      : table(data.space.table()), cells(data.matrices.sorted), comm(table.communicator()),
        cell(table.reference), split(plan.auxiliary_space == AuxiliarySpaceKind::split),
        result(result), states(table.vertices.size())
  {
    if (plan.splits_at_weak_faces)
      weak_sides = find_weak_sides(data);
  }

  void run()
  {
    survey_vertices();
    collect_incidences();
    number_components();
    answer_other_ranks();
    fill_corners();
    share_face_corners();
  }

private:
  /// Until the ghosts are known, the Dirichlet unknown has this index.
  static constexpr Index on_dirichlet = invalid_index - 1;

  struct VertexState
  {
    Index last_visit = invalid_index; ///< head of a list through Visit::next
    bool is_met = false;
    bool on_dirichlet_face = false;
    bool by_weak_face_or_jump = false;
  };

  /// A cell at a vertex whose components must be found.
  struct Visit
  {
    Incidence incidence;
    Index next;
    VertexUnknowns unknowns;
  };

  struct Request
  {
    Position vertex;
    Incidence incidence;
  };

  bool needs_components(const Index v) const
  {
    return table.vertex_owners[v] >= 0 || states[v].by_weak_face_or_jump;
  }

  bool is_mine(const Index v) const
  {
    return table.vertex_owners[v] < 0 || table.vertex_owners[v] == comm.rank();
  }

  /// Calls `visit(slot, side, face, corner)` for the faces of a cell that have its vertex `v` as a
  /// corner.
  template <typename Visitor>
  void for_each_face_at(const Index c, const unsigned int v, const Visitor &visit) const
  {
    for (unsigned int slot = 0; slot < unsigned(cell.dim); ++slot) {
      const unsigned int side =
          cell.is_simplex() ? slot + (slot >= v ? 1 : 0) : 2 * slot + (v >> slot & 1);
      unsigned int corner = 0;
      while (cell.face_vertex(side, corner) != v)
        ++corner;
      table.for_each_face(c, side, [&](const Index face, const FaceLink link) {
        if (!link.is_subface() || link.subface() == corner)
          visit(slot, side, face, link.corner(corner));
      });
    }
  }

  void survey_vertices()
  {
    // A vertex that is not new is written too, and then overwritten: a branch would be slower.
    order.resize(states.size() + 1);
    std::size_t n_met = 0;
    for (const Index v : table.cell_vertices) {
      order[n_met] = v;
      n_met += std::exchange(states[v].is_met, true) ? 0 : 1;
    }
    order.resize(n_met);
    for (Index c = 0; c < weak_sides.size(); ++c)
      for (unsigned int k = 0; k < cell.n_vertices() && weak_sides[c] != 0; ++k)
        states[table.vertex(c, k)].by_weak_face_or_jump = true;
    if (split && cells.highest_size > similar_ratio * cells.lowest_size)
      find_jumps();
    for (const BoundaryFace &face : table.boundary)
      if (table.is_dirichlet(table.face(face.cell, face.side)))
        for (unsigned int corner = 0; corner < cell.face().n_vertices(); ++corner)
          states[table.vertex(face.cell, cell.face_vertex(face.side, corner))].on_dirichlet_face =
              true;

    result.at_vertex.assign(states.size(), on_dirichlet);
    for (const Index v : order)
      if (needs_components(v)) {
        result.at_vertex[v] = invalid_index;
        has_visits = true;
      }
  }

  void find_jumps()
  {
    Array<std::array<double, 2>> ranges(states.size(), {std::numeric_limits<double>::max(), 0});
    const unsigned int n_vertices = cell.n_vertices();
    for (Index c = 0; c < table.n_cells; ++c)
      for (unsigned int k = 0; k < n_vertices; ++k) {
        auto &[lowest, highest] = ranges[table.vertex(c, k)];
        lowest = std::min(lowest, cells.coefficient_sizes[c]);
        highest = std::max(highest, cells.coefficient_sizes[c]);
      }
    for (const Index v : order)
      if (ranges[v][1] > similar_ratio * ranges[v][0])
        states[v].by_weak_face_or_jump = true;
  }

  /// Calls `visit(cell, its vertex number, vertex)` wherever a vertex may have several components.
  template <typename Visitor>
  void for_each_visit(const Visitor &visit) const
  {
    for (std::size_t k = 0; k < table.cell_vertices.size() && has_visits; ++k)
      if (result.at_vertex[table.cell_vertices[k]] == invalid_index)
        visit(Index(k / cell.n_vertices()), k % cell.n_vertices(), table.cell_vertices[k]);
  }

  void add_visit(const Index v, const Incidence &incidence)
  {
    visits.push_back({incidence, std::exchange(states[v].last_visit, Index(visits.size())), {}});
  }

  void collect_incidences()
  {
    std::vector<std::vector<Request>> requests(comm.size());
    sent_visits.resize(comm.size());
    std::map<Position, Index> shared_vertices;
    for_each_visit([&](const Index c, const unsigned int k, Index v) {
      Incidence incidence{cells.coefficient_sizes[c],
                          {Incidence::no_face, Incidence::no_face, Incidence::no_face},
                          {}};
      for_each_face_at(
          c, k,
          [&](const unsigned int slot, const unsigned int side, const Index face, unsigned int) {
            incidence.weak[slot] = !weak_sides.empty() && (weak_sides[c] >> side & 1) != 0;
            incidence.faces[slot] = table.is_dirichlet(face) ? Incidence::dirichlet_face
                                                             : table.free_faces.global(face);
          });
      if (!is_mine(v)) {
        requests[table.vertex_owners[v]].push_back({table.vertices[v], incidence});
        sent_visits[table.vertex_owners[v]].push_back(Index(visits.size()));
      } else if (table.vertex_owners[v] >= 0)
        // Other ranks cannot tell the two sides of a wall apart by position. Their faces do.
        v = shared_vertices.emplace(table.vertices[v], v).first->second;
      add_visit(v, incidence);
    });

    for (const std::vector<Request> &from_rank : comm.exchange(requests)) {
      first_received.push_back(visits.size());
      for (const Request &request : from_rank)
        add_visit(shared_vertices.at(request.vertex), request.incidence);
    }
    first_received.push_back(visits.size());
  }

  /// In the order in which the cells meet the vertices, which keeps neighbours close in memory.
  void number_components()
  {
    ComponentFinder finder(split);
    std::vector<Incidence> around;
    std::vector<VertexUnknowns> found;
    for (const Index v : order) {
      const auto next = Index(result.vertices.size());
      if (result.at_vertex[v] != invalid_index) {
        if (!states[v].on_dirichlet_face) {
          result.at_vertex[v] = next;
          result.vertices.push_back(v);
        }
      } else if (is_mine(v) && states[v].last_visit != invalid_index) {
        around.clear();
        for (Index k = states[v].last_visit; k != invalid_index; k = visits[k].next)
          around.push_back(visits[k].incidence);
        const Index n_components = finder.find(around, next, found);
        result.vertices.insert(result.vertices.end(), n_components, v);
        bool touches_dirichlet = false;
        for (Index k = states[v].last_visit, i = 0; k != invalid_index; k = visits[k].next, ++i) {
          visits[k].unknowns = found[i];
          touches_dirichlet =
              touches_dirichlet || std::count(found[i].faces.begin(), found[i].faces.end(),
                                              VertexUnknowns::dirichlet) > 0;
        }
        result.n_split += n_components - (touches_dirichlet ? 0 : 1);
      }
    }
    result.unknowns = IndexMap(comm, Index(result.vertices.size()));
    result.n_split = comm.total(result.n_split);
  }

  template <typename Map>
  static VertexUnknowns renumbered(VertexUnknowns unknowns, const Map &map)
  {
    for (GlobalIndex *index :
         {&unknowns.cell, &unknowns.faces[0], &unknowns.faces[1], &unknowns.faces[2]})
      if (*index != VertexUnknowns::dirichlet)
        *index = map(*index);
    return unknowns;
  }

  void answer_other_ranks()
  {
    std::vector<std::vector<VertexUnknowns>> answers(comm.size());
    for (int rank = 0; rank < comm.size(); ++rank)
      for (std::size_t k = first_received[rank]; k < first_received[rank + 1]; ++k)
        answers[rank].push_back(renumbered(
            visits[k].unknowns, [&](const GlobalIndex i) { return result.unknowns.first() + i; }));
    answers = comm.exchange(answers);
    for (int rank = 0; rank < comm.size(); ++rank)
      for (std::size_t k = 0; k < answers[rank].size(); ++k)
        visits[sent_visits[rank][k]].unknowns = renumbered(
            answers[rank][k], [&](const GlobalIndex i) { return result.unknowns.include(i); });
  }

  /// As if each vertex had one unknown.
  template <std::size_t n_vertices, std::size_t n_faces, std::size_t n_corners>
  void fill_plain_corners()
  {
    // By side and link, the vertex of the cell at each corner of the face.
    std::array<std::array<std::array<std::uint8_t, 4>, 8>, n_faces> vertices = {};
    for (unsigned int side = 0; side < n_faces; ++side)
      for (std::uint8_t code = 0; code < 8; ++code)
        for (unsigned int corner = 0; corner < n_corners; ++corner)
          vertices[side][code][FaceLink{code}.corner(corner)] = cell.face_vertex(side, corner);

    const std::size_t n_owned = table.free_faces.n_owned();
    result.cell_corners.resize(cell.is_simplex() ? 0 : table.n_cells * n_vertices);
    for (std::size_t c = 0; c < table.n_cells; ++c) {
      std::array<Index, n_vertices> own;
      for (std::size_t k = 0; k < n_vertices; ++k)
        own[k] = result.at_vertex[table.cell_vertices[c * n_vertices + k]];
      if (!result.cell_corners.empty())
        std::copy(own.begin(), own.end(), &result.cell_corners[c * n_vertices]);
#pragma GCC unroll 6
      for (unsigned int side = 0; side < n_faces; ++side)
        if (const std::size_t face = table.cell_faces[c * n_faces + side]; face < n_owned)
          for (std::size_t k = 0, code = table.link(c, side).code; k < n_corners; ++k)
            result.face_corners[face * n_corners + k] = own[vertices[side][code][k]];
    }
  }

  void fill_corners()
  {
    const unsigned int n_corners = cell.face().n_vertices();
    result.face_corners.resize(std::size_t(table.free_faces.n_local()) * n_corners);
    if (cell.dim == 2)
      cell.is_simplex() ? fill_plain_corners<3, 3, 2>() : fill_plain_corners<4, 4, 2>();
    else
      cell.is_simplex() ? fill_plain_corners<4, 4, 3>() : fill_plain_corners<8, 6, 4>();

    const auto local = [](const GlobalIndex i) {
      return i == VertexUnknowns::dirichlet ? on_dirichlet : Index(i);
    };
    const Visit *visit = visits.data();
    for_each_visit([&](const Index c, const unsigned int k, Index) {
      const VertexUnknowns &unknowns = (visit++)->unknowns;
      if (!cell.is_simplex())
        result.cell_corners[std::size_t(c) * cell.n_vertices() + k] = local(unknowns.cell);
      for_each_face_at(c, k,
                       [&](const unsigned int slot, unsigned int, const std::size_t face,
                           const unsigned int corner) {
                         if (face < table.free_faces.n_owned())
                           result.face_corners[face * n_corners + corner] =
                               local(unknowns.faces[slot]);
                       });
    });
    for (const Index v : order)
      if (result.at_vertex[v] == invalid_index && is_mine(v) &&
          states[v].last_visit != invalid_index)
        result.at_vertex[v] = common_unknown(v);
  }

  /// The unknown that all cells at a vertex read, if there is only one.
  Index common_unknown(const Index v) const
  {
    const GlobalIndex first = visits[states[v].last_visit].unknowns.cell;
    for (Index k = states[v].last_visit; k != invalid_index; k = visits[k].next)
      if (const VertexUnknowns &own = visits[k].unknowns;
          own.cell != first || own.faces != std::array{first, first, first})
        return invalid_index;
    return first == VertexUnknowns::dirichlet ? on_dirichlet : Index(first);
  }

  /// The owner of a face sees all its corners, which a coarse cell beside it does not.
  void share_face_corners()
  {
    IndexMap &unknowns = result.unknowns;
    if (comm.size() > 1) {
      const std::size_t n_corners = cell.face().n_vertices();
      const std::size_t n_owned = table.free_faces.n_owned() * n_corners;
      Array<GlobalIndex> global(result.face_corners.size());
      for (std::size_t k = 0; k < n_owned; ++k)
        global[k] = result.face_corners[k] == on_dirichlet
                        ? VertexUnknowns::dirichlet
                        : unknowns.global(result.face_corners[k]);
      table.free_faces.update_ghosts(global.data(), n_corners);
      for (std::size_t k = n_owned; k < global.size(); ++k)
        result.face_corners[k] =
            global[k] == VertexUnknowns::dirichlet ? on_dirichlet : unknowns.include(global[k]);
    }
    unknowns.connect();
    result.dirichlet = unknowns.n_local();
    for (Array<Index> *indices : {&result.face_corners, &result.at_vertex, &result.cell_corners})
      for (Index &index : *indices)
        index = index == on_dirichlet ? result.dirichlet : index;
  }

  const CellTable &table;
  const CellBatches &cells;
  const Communicator &comm;
  const ReferenceCell cell;
  const bool split;
  VertexNumbering &result;

  std::vector<std::uint8_t> weak_sides; ///< empty if there are none
  Array<VertexState> states;
  Array<Index> order; ///< the vertices, as the cells meet them
  bool has_visits = false;

  /// Those of own cells in the order of for_each_visit(), and then those from each other rank.
  Array<Visit> visits;
  std::vector<std::size_t> first_received;
  std::vector<std::vector<Index>> sent_visits; ///< by the rank that got the request
};
} // namespace

VertexNumbering::VertexNumbering(const ReducedData &data, const SolverPlan &plan)
{
  Numberer(data, plan, *this).run();
}
} // namespace wgmg::internal
