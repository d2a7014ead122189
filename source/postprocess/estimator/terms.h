#pragma once

#include "postprocess/flux_values.h"

// The terms of the squared indicators. With g the weak gradient, a_K the size of the coefficient on
// a cell, a_e the smaller of a face's two, and h a diameter, each adds to `squares`:

namespace wgmg::internal
{
/// h^2 / a_K |f - Q_0 f|^2 + |A^(-1/2) (sigma + A g)|^2 + a_K h^2 |curl g|^2. Returns each a_K.
Array<double> add_cell_terms(const Flux &flux, std::vector<double> &squares);

/// a_e h / 2 |[g x n]|^2 for each inner face. Collective.
void add_jump_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares);

/// a_K h |(g - grad of the data) x n|^2 on a Dirichlet face, and h / a_K |the defect of the
/// condition|^2 on any other.
void add_boundary_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares);

/// A point source has infinite energy, and would draw all refinement to itself. So each square is
/// weighted by (r / L)^(k - 1), with r the distance to the nearest source, k its codimension and L
/// the size of the mesh: the error is then finite (Agnelli, Garau and Morin, 2014). Collective.
void weigh_near_sources(const Flux &flux, std::vector<double> &squares);

/// squares += terms, for the cells of a batch.
inline void add_to_cells(const CellBatch &batch, const Batch &terms, std::vector<double> &squares)
{
  for (unsigned int l = 0; l < batch.n; ++l)
    squares[batch.cells[l]] += terms[l];
}
} // namespace wgmg::internal
