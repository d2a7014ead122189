#pragma once

#include "fe/subcells/cell_quadrature.h"
#include "postprocess/flux_values.h"

// The terms of the squared indicators. With g the weak gradient, a_K the size of the coefficient on
// a cell, a_e the smaller of a face's two, and h a diameter, each adds to `squares`:

namespace wgmg::internal
{
/// min(h^2 / a_K, 1 / c) |r - Q_0 r|^2 + |A^(-1/2) (sigma + A g)|^2 + a_K h^2 |curl g|^2, with
/// r = f - c u_0, on simplices and hypercubes. On a rough cell it is only the last. It sets each
/// a_K.
void add_cell_terms(const Flux &flux, const CellQuadrature &quadrature, Array<double> &sizes,
                    std::vector<double> &squares);

/// The first two of those on the rough cells and on polytopes, with div sigma in place of Q_0 r. A
/// polytope also has |A^(1/2) (g - grad u_0)|^2. It sets their a_K.
void add_subcell_terms(const Flux &flux, const CellQuadrature &quadrature, Array<double> &sizes,
                       std::vector<double> &squares);

/// On the sides of polytopes, h / a_K |the conservative flux - sigma.n|^2, and on the inner ones
/// a_e / 2h |[u_0]|^2. Collective.
void add_polytope_side_terms(const Flux &flux, const Array<double> &sizes,
                             std::vector<double> &squares);

/// a_e h / 2 |[g x n]|^2 for each inner face of simplices or hypercubes but those of a contact.
/// Collective.
void add_jump_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares);

/// a_K h |(g - grad of the data) x n|^2 on a Dirichlet face, and h / a_K |the defect of the
/// condition|^2 on any other.
void add_boundary_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares);

/// A point source has infinite energy, and would draw all refinement to itself. So each square is
/// weighted by (r / L)^(k - 1), with r the distance to the nearest source, k its codimension and L
/// the size of the mesh: the error is then finite (Agnelli, Garau and Morin, 2014). Collective.
void weigh_near_sources(const Flux &flux, std::vector<double> &squares);
} // namespace wgmg::internal
