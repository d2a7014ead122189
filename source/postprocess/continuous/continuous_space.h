#pragma once

#include "fe/cell_table.h"
#include "postprocess/continuous/lagrange_element.h"

namespace wgmg::internal
{
/// A value for each node of the rank, the ghosts too.
using NodeVector = Array<double>;

/// The nodes of a LagrangeElement on all cells. Two are the same if faces join them, and so the
/// space is continuous exactly where the weak one is: across periodic faces, and not across walls.
class ContinuousSpace
{
public:
  /// Whether a contact with a resistance parts the space as a wall does.
  enum class Contacts
  {
    joined,
    open
  };

  /// Collective.
  ContinuousSpace(const CellTable &table, const LagrangeElement &element,
                  Contacts contacts = Contacts::joined);

  /// The value of a hanging node, from the nodes of the coarse side that it lies on.
  struct Constraint
  {
    Index node, cell;
    std::vector<std::pair<unsigned int, double>> weights; ///< of the cell's nodes
    unsigned int stage = 0; ///< above those of the constraints that it reads
  };

  Index node(const std::size_t cell, const std::size_t i) const { return cell_nodes[cell * n + i]; }
  NodeVector zeros() const { return NodeVector(map.n_local(), 0.0); }

  void read(const CellBatch &batch, const NodeVector &vector, Batch *values) const
  {
    for (std::size_t i = 0; i < n; ++i)
      values[i] = Batch([&](auto l) { return vector[node(batch.cells[l], i)]; });
  }

  void add(const CellBatch &batch, const Batch *values, NodeVector &vector) const
  {
    for (unsigned int l = 0; l < batch.n; ++l)
      for (std::size_t i = 0; i < n; ++i)
        vector[node(batch.cells[l], i)] += numbers(values)[i * lanes + l];
  }

  /// Sets the hanging nodes and the ghosts. Collective.
  void distribute(NodeVector &vector) const;

  /// The transpose of that; for a diagonal, with the weights squared. Collective.
  void condense(NodeVector &vector, bool is_diagonal = false) const;

  /// Gives owners and ghosts their sum. Collective.
  void sum_everywhere(NodeVector &vector) const;

  const CellTable &table;
  const LagrangeElement &element;
  IndexMap map;
  std::vector<Constraint> constraints; ///< of owned nodes

private:
  void order_constraints();

  std::size_t n;
  Array<Index> cell_nodes;
  unsigned int n_stages = 0;
};
} // namespace wgmg::internal
