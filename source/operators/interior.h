#pragma once

#include "operators/reduced_data.h"

// The parts of the full system that involve the unknowns within the cells. E is the extension of
// CellMatrices. Face values are those of the owned free faces.

namespace wgmg::internal
{
/// cells += factor E faces, where the Dirichlet faces hold `dirichlet_values` or zero. Collective.
void add_extension(const ReducedData &data, double factor, const double *faces,
                   const double *dirichlet_values, double *cells);

/// faces = E^T cells. Collective.
void restrict_to_faces(const ReducedData &data, const double *cells, double *faces);

/// The same for a load on the cells, of which a reaction takes its part first. Collective.
void restrict_load(const ReducedData &data, const double *cells, double *faces);

/// cells = A_0 cells.
void multiply_interior(const ReducedData &data, double *cells);

/// cells = A_0^-1 cells.
void solve_interior(const ReducedData &data, double *cells);
} // namespace wgmg::internal
