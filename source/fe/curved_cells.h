#pragma once

#include <wgmg/base/dealii_versions.h>

#include "fe/cell_table.h"

#include <functional>

namespace wgmg::internal
{
struct CurvedGeometry;

/// Sets the true positions of those BubbleBasis::nodes of a cell that lie on curved entities. It is
/// called for one cell after another.
using NodePlacer = std::function<void(Index cell, std::vector<std::optional<Position>> &nodes)>;

/// Fills CellTable::curved. If a cell would turn inside out, all stay straight and the result is
/// false. Collective.
bool curve_cells(CellTable &table, const std::shared_ptr<const BubbleBasis> &basis,
                 const NodePlacer &place);

/// The same with the Geometry of a Domain.
bool follow_geometry(CellTable &table, unsigned int degree, const CurvedGeometry &curves);

/// The same with a Mapping, or without one with the Manifolds of the table's Triangulation.
template <int dim>
bool follow_mapping(CellTable &table, unsigned int degree,
                    const dealii::Triangulation<dim, dim> &mesh,
                    const dealii::Mapping<dim, dim> *mapping);
} // namespace wgmg::internal
