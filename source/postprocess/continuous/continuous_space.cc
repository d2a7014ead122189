#include "postprocess/continuous/continuous_space.h"

#include "base/disjoint_sets.h"

#include <algorithm>
#include <utility>

namespace wgmg::internal
{
namespace
{
/// Finds the sets of *slots* that are one node. Each cell has a slot for each of its nodes, and a
/// side that is split has further ones for the nodes of its subfaces.
///
/// Two coarse cells may share an edge but no face, with fine cells between them. So that they share
/// the edge's nodes, each is tied to a fine node near it, in a second layer of slots.
class Numberer
{
public:
  Numberer(const CellTable &table, const LagrangeElement &element, const bool opens_contacts)
      : table(table), element(element), n(element.size()), n_face(element.face_nodes.size()),
        n_slots(table.n_cells * n + table.subfaces.size() * n_face),
        n_layers(table.communicator().any(!table.subfaces.empty()) && element.cell.dim == 3 &&
                         element.degree > 2
                     ? 2
                     : 1),
        sets(n_layers * n_slots), first_slots(table.free_faces.n_local() * n_face),
        n_sides(table.free_faces.n_local(), 0)
  {
    const auto joins = [&](const std::size_t side) {
      return !opens_contacts || table.contact_numbers.empty() ||
             table.contact_numbers[side] == invalid_index;
    };
    for (Index cell = 0; cell < table.n_cells; ++cell)
      for (unsigned int side = 0; side < element.cell.n_faces(); ++side)
        if (const Index face = table.face(cell, side);
            face < table.free_faces.n_local() && joins(table.first_side(cell) + side))
          meet(face, table.link(cell, side),
               [&](const unsigned int k) { return cell * n + element.side_nodes[side][k]; });
    for (std::size_t s = 0; s < table.subfaces.size(); ++s)
      if (joins(table.subfaces[s].cell_side))
        add_subface(s);
  }

  /// Returns the node of each cell's slots.
  Array<Index> number(IndexMap &map, std::vector<ContinuousSpace::Constraint> &constraints)
  {
    Index n_sets = 0;
    set_of.resize(n_layers * n_slots);
    std::vector<double> labels;
    for (Index slot = 0; slot < set_of.size(); ++slot) {
      const Index root = sets.root(slot);
      set_of[slot] = root == slot ? n_sets++ : set_of[root];
      if (root == slot)
        labels.push_back(slot < n_slots ? plain : unused);
    }
    for (const auto &constraint : hanging)
      labels[set_of[constraint.node]] = 0;

    // The lowest label owns a node, and a rank that has its constraint goes first.
    const Communicator &comm = table.communicator();
    const auto first = double(comm.offsets(n_sets)[comm.rank()]);
    for (Index set = 0; set < n_sets; ++set)
      labels[set] += 1 + first + set;
    std::vector<double> lowest = labels;
    spread_minimum(lowest);
    Index n_owned = 0;
    std::vector<Index> nodes(n_sets, invalid_index);
    for (Index set = 0; set < n_sets; ++set)
      if (lowest[set] == labels[set] && labels[set] < unused)
        nodes[set] = n_owned++;
    map = IndexMap(comm, n_owned);

    std::vector<bool> is_constrained(n_owned);
    for (auto &constraint : hanging)
      if (constraint.node = nodes[set_of[constraint.node]];
          constraint.node != invalid_index && !is_constrained[constraint.node]) {
        is_constrained[constraint.node] = true;
        constraints.push_back(std::move(constraint));
      }

    for (Index set = 0; set < n_sets; ++set)
      labels[set] = nodes[set] == invalid_index ? unused : double(1 + map.first() + nodes[set]);
    spread_minimum(labels);
    set_of.resize(table.n_cells * n);
    for (Index &set : set_of) {
      if (nodes[set] == invalid_index)
        nodes[set] = map.include(GlobalIndex(labels[set]) - 1);
      set = nodes[set];
    }
    map.connect();
    return std::move(set_of);
  }

private:
  static constexpr double plain = 0x1p48, unused = 0x1p49;

  template <typename Slot>
  void meet(const Index face, const FaceLink link, const Slot &slot)
  {
    const bool is_first = n_sides[face]++ == 0;
    for (unsigned int k = 0; k < n_face; ++k)
      if (Index &first = first_slots[face * n_face + element.in_frame(link, k)]; is_first)
        first = slot(k);
      else
        for (std::size_t layer = 0; layer < n_layers; ++layer)
          sets.join(layer * n_slots + first, layer * n_slots + slot(k));
  }

  void add_subface(const std::size_t s)
  {
    const Subface &subface = table.subfaces[s];
    const Index cell = subface.cell_side / element.cell.n_faces();
    const unsigned int side = subface.cell_side % element.cell.n_faces();
    const unsigned int corner = subface.link.subface(), m = element.degree;
    const std::size_t first = table.n_cells * n + s * n_face;
    meet(subface.face, subface.link, [&](const unsigned int k) { return first + k; });

    Matrix &weights = subface_values[4 * side + corner];
    if (weights.rows == 0) {
      std::vector<Position> points = element.face_nodes;
      for (Position &point : points)
        for (int d = 0; d < element.cell.dim - 1; ++d)
          point[d] = (point[d] + (corner >> d & 1)) / 2;
      weights = element.values(element.cell.on_face(side, points));
    }
    for (unsigned int k = 0; k < n_face; ++k) {
      ContinuousSpace::Constraint constraint = {Index(first + k), cell, {}};
      for (const unsigned int i : element.side_nodes[side])
        if (std::abs(weights(k, i)) > 1e-9)
          constraint.weights.emplace_back(i, weights(k, i));
      if (constraint.weights.size() == 1)
        sets.join(first + k, cell * n + constraint.weights[0].first);
      else
        hanging.push_back(std::move(constraint));

      // The steps from the coarse corner along the two axes.
      const unsigned int i = (corner & 1) != 0 ? m - k % (m + 1) : k % (m + 1);
      const unsigned int j = (corner & 2) != 0 ? m - k / (m + 1) : k / (m + 1);
      if (n_layers == 2 && (i == 0) != (j == 0) && 2 * (i + j) < m)
        sets.join(n_slots + first + k, cell * n + element.side_nodes[side][k]);
    }
  }

  /// Gives each set the least of the positive values of the sets on other ranks that faces join.
  void spread_minimum(std::vector<double> &values) const
  {
    const Communicator &comm = table.communicator();
    const std::size_t width = n_layers * n_face;
    Array<double> sums, sent;
    const auto for_each_open = [&](const auto &work) {
      for (std::size_t face = 0; face < n_sides.size(); ++face)
        for (std::size_t k = 0; n_sides[face] == 1 && k < width; ++k)
          work(values[set_of[k / n_face * n_slots + first_slots[face * n_face + k % n_face]]],
               sums[face * width + k]);
    };
    for (bool has_changed = comm.size() > 1; has_changed;) {
      sums.resize(n_sides.size() * width);
      sent.clear();
      for_each_open([&](const double value, double &sum) { sent.push_back(sum = value); });
      table.free_faces.add_to_owners(sums.data(), width);
      table.free_faces.update_ghosts(sums.data(), width);
      has_changed = false;
      const double *own = sent.data();
      for_each_open([&](double &value, const double sum) {
        if (const double other = sum - *own++; other > 0 && other < value) {
          value = other;
          has_changed = true;
        }
      });
      has_changed = comm.any(has_changed);
    }
  }

  const CellTable &table;
  const LagrangeElement &element;
  const std::size_t n, n_face, n_slots, n_layers;
  DisjointSets sets;
  Array<Index> first_slots; ///< of the first side that met each free face, in the face's frame
  std::vector<std::uint8_t> n_sides;
  std::array<Matrix, 24> subface_values;
  std::vector<ContinuousSpace::Constraint> hanging; ///< with a slot in place of the node
  Array<Index> set_of;
};
} // namespace

ContinuousSpace::ContinuousSpace(const CellTable &table, const LagrangeElement &element,
                                 const Contacts contacts)
    : table(table), element(element), n(element.size()),
      cell_nodes(Numberer(table, element, contacts == Contacts::open).number(map, constraints))
{
  order_constraints();
}

void ContinuousSpace::order_constraints()
{
  const Communicator &comm = table.communicator();
  NodeVector depths;
  for (bool has_changed = comm.any(!constraints.empty()); has_changed; ++n_stages) {
    depths.resize(map.n_local(), 0.0);
    for (const Constraint &constraint : constraints)
      depths[constraint.node] = constraint.stage + 1;
    map.update_ghosts(depths.data());
    has_changed = false;
    for (Constraint &constraint : constraints)
      for (const auto &[i, weight] : constraint.weights)
        if (const auto depth = unsigned(depths[node(constraint.cell, i)]);
            depth > constraint.stage) {
          constraint.stage = depth;
          has_changed = true;
        }
    has_changed = comm.any(has_changed);
  }
}

void ContinuousSpace::distribute(NodeVector &vector) const
{
  map.update_ghosts(vector.data());
  for (unsigned int stage = 0; stage < n_stages; ++stage) {
    for (const Constraint &constraint : constraints)
      if (constraint.stage == stage) {
        vector[constraint.node] = 0;
        for (const auto &[i, weight] : constraint.weights)
          vector[constraint.node] += weight * vector[node(constraint.cell, i)];
      }
    map.update_ghosts(vector.data());
  }
}

void ContinuousSpace::condense(NodeVector &vector, const bool is_diagonal) const
{
  const auto collect = [&] {
    map.add_to_owners(vector.data());
    std::fill(vector.begin() + map.n_owned(), vector.end(), 0.0);
  };
  collect();
  for (unsigned int stage = n_stages; stage-- > 0;) {
    for (const Constraint &constraint : constraints)
      if (constraint.stage == stage) {
        const double value = std::exchange(vector[constraint.node], 0.0);
        for (const auto &[i, weight] : constraint.weights)
          vector[node(constraint.cell, i)] += (is_diagonal ? weight * weight : weight) * value;
      }
    collect();
  }
}

void ContinuousSpace::sum_everywhere(NodeVector &vector) const
{
  map.add_to_owners(vector.data());
  map.update_ghosts(vector.data());
}
} // namespace wgmg::internal
