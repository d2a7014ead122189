#pragma once

#include <wgmg/fe/weak_space.h>

#include "fe/material_values.h"
#include "fe/subcells/side_quadrature.h"

// Fields, tested with the basis functions of the rank's cells and faces. None takes communication.

namespace wgmg::internal
{

/// (f, v_0), cell after cell.
Array<double> cell_moments(const WeakSpaceBase &space, const FieldOf &field, unsigned int degree,
                           Watched::Role role = Watched::Role::load);

/// (1, v_0).
Array<double> unit_moments(const WeakSpaceBase &space);

/// The coefficients of Q_0 f. On a curved cell it is the projection on the reference cell.
Array<double> project_onto_cells(const WeakSpaceBase &space, const FieldOf &field,
                                 unsigned int degree);

/// The packed lower triangles of (c u_0, v_0), cell after cell. A negative c is an InputError.
Array<double> mass_matrices(const WeakSpaceBase &space, const FieldOf &weight);

using SideWork = std::function<void(Index cell, unsigned int side, const double *coefficients)>;

/// Calls `work` with the coefficients of Q_b g on each side, or without `is_projection` with <g,
/// v_b>. g is the first of the watched fields.
void side_moments(const WeakSpaceBase &space, const std::vector<BoundaryFace> &sides,
                  const WatchOf &watch_of, unsigned int degree, bool is_projection,
                  const SideWork &work);
} // namespace wgmg::internal
