#include "solver/auxiliary/two_point_space.h"

#include "base/symmetric_sum.h"
#include "solver/auxiliary/cell_conductances.h"

namespace wgmg::internal
{
namespace
{
/// The half transmissibility between a face and one of its cells.
struct Half
{
  double transmissibility = 0;
  Index cell = invalid_index;
};

/// (P y)_f = y_major + weight (y_minor - y_major), which keeps constants exactly.
struct FaceRow
{
  Index major, minor;
  float weight; ///< at most 1/2
};

/// The side of a cell K with n subfaces i, beside the finer cells K_i.
///
/// Its energy is t (mean u_i - u_K)^2 + sum_i t_i (u_i - u_K_i)^2. Eliminating the u_i leaves
/// c (u_K - mean u_K_i)^2, and adds a term of rank one to D^-1 and P.
struct HangingSide
{
  Index cell;
  std::array<Index, 4> faces, fine_cells;
  std::array<double, 4> g; ///< 1 / (n t_i)
  double c;                ///< 1 / (1 / t + sum_i g_i / n)
};

class TwoPointTransfer : public Transfer
{
public:
  TwoPointTransfer(const ReducedData &data, SparseMatrix &matrix)
      : table(data.space.table()), faces(table.free_faces), size(data.space.element().face_size),
        n_subfaces(table.reference.face().n_vertices()), cells(table.communicator(), table.n_cells),
        any_hanging(table.communicator().any(!table.subfaces.empty())),
        face_exchange(faces, size * sizeof(double)), cell_exchange(cells, sizeof(double))
  {
    Array<std::array<Half, 2>> halves = collect_halves(data);
    meet_other_ranks(halves);
    local.resize(cells.n_local() + 1);
    ghost_values.resize(any_hanging ? faces.n_ghosts() * size : 0);
    SymmetricSum sum(zero());
    for (const auto &[number, block] : data.added_terms)
      if (std::array<Half, 2> &face = halves[number]; face[1].cell == invalid_index)
        face[1] = {block(0, 0), zero()};
      else // the anchor of a loose piece may be an inner face
        sum.add_diagonal(face[0].cell, scale * block(0, 0));
    eliminate_faces(halves, sum);
    for (Index cell = 0; cell < table.n_cells && data.reaction; ++cell)
      sum.add_diagonal(cell, data.reaction->integral(cell));
    for (const HangingSide &side : hanging)
      for (unsigned int i = 0; i < n_subfaces; ++i)
        // This spreads c over the fine cells, which enlarges T but keeps it an M-matrix.
        sum.add_edge(side.cell, side.fine_cells[i], scale * side.c / n_subfaces);
    matrix.indices = cells;
    sum.copy_to(matrix);
    matrix.sum_over_ranks();
  }

  void add_prolongation(double *x, const double *y) const override
  {
    cell_exchange.start_update(y);
    std::copy_n(y, cells.n_owned(), local.begin());
    local.back() = 0;
    cell_exchange.finish_update(&local[cells.n_owned()]);
    const double *__restrict values = local.data();
    for (std::size_t f = 0, n = rows.size(); f < n; ++f) {
      const double major = values[rows[f].major];
      x[f * size] += major + rows[f].weight * (values[rows[f].minor] - major);
    }
    add_at_hanging_sides(x, [&](const std::size_t s) {
      double difference = 0;
      for (unsigned int i = 0; i < n_subfaces; ++i)
        difference += local[hanging[s].cell] - local[hanging[s].fine_cells[i]];
      return hanging[s].c * difference / n_subfaces;
    });
  }

  void restrict_to(double *y, const double *b) const override
  {
    std::fill(local.begin(), local.end(), 0.0);
    double *__restrict sums = local.data();
    for (std::size_t f = 0, n = rows.size(); f < n; ++f) {
      const double value = b[f * size], share = rows[f].weight * value;
      sums[rows[f].major] += value - share;
      sums[rows[f].minor] += share;
    }
    const std::vector<double> flows = flows_at_hanging_sides(b);
    for (std::size_t s = 0; s < hanging.size(); ++s) {
      local[hanging[s].cell] += flows[s];
      for (unsigned int i = 0; i < n_subfaces; ++i)
        local[hanging[s].fine_cells[i]] -= flows[s] / n_subfaces;
    }
    cell_exchange.start_add(&local[cells.n_owned()]);
    std::copy_n(local.begin(), cells.n_owned(), y);
    cell_exchange.finish_add(y);
  }

  /// x = D^-1 b.
  void solve_faces(double *x, const double *b) const
  {
    AssertDimension(size, 1);
    std::transform(inverse_diagonal.begin(), inverse_diagonal.end(), b, x, std::multiplies<>());
    const std::vector<double> flows = flows_at_hanging_sides(b);
    add_at_hanging_sides(x, [&](const std::size_t s) { return -flows[s]; });
  }

private:
  /// The index of the value zero, beyond a Dirichlet or Robin face.
  Index zero() const { return cells.n_local(); }

  /// The half transmissibilities overestimate the energy of smooth functions, on a box by 3/2, and
  /// a cycle undercorrects them. A smaller T makes up for both.
  static constexpr double scale = 0.75;

  /// The one or two cells at each face. A coarse cell does not count at its subfaces.
  Array<std::array<Half, 2>> collect_halves(const ReducedData &data)
  {
    Array<std::array<Half, 2>> halves(table.n_faces);
    const CellBatches &sorted = data.matrices.sorted;
    const auto add = [&](const Index face, const Half &half) {
      halves[face][halves[face][0].cell != invalid_index ? 1 : 0] = half;
    };
    for (Index cell = 0; cell < table.n_cells && table.polytopes; ++cell)
      for (std::size_t side = table.first_side(cell); side < table.first_side(cell + 1); ++side)
        add(table.cell_faces[side], {data.matrices.half_transmissibility(cell, side), cell});
    std::vector<std::optional<HalfTransmissibilities>> by_shape(sorted.representatives.size());
    std::optional<HalfTransmissibilities> unshared;
    for (std::size_t b = 0; b < sorted.batches.size() && !table.polytopes; ++b) {
      const auto &[batch, shape] = sorted.batches[b];
      std::optional<HalfTransmissibilities> &values =
          shape != invalid_index ? by_shape[shape] : unshared;
      if (!values || shape == invalid_index)
        values.emplace(data.matrices, data.matrices.place(b));
      for (unsigned int l = 0; l < batch.n; ++l)
        for (unsigned int side = 0; side < table.reference.n_faces(); ++side) {
          const Index cell = batch.cells[l], face = table.face(cell, side);
          const double t = sorted.scales[cell] * values->transmissibilities[side][l];
          if (face < table.n_faces)
            add(face, {t, cell});
          else {
            hanging.push_back({cell, {}, {}, {}, t});
            for (unsigned int i = 0; i < n_subfaces; ++i)
              hanging.back().faces[i] = table.subfaces[face - table.n_faces + i].face;
          }
        }
    }
    return halves;
  }

  /// Gives each owned face its cell on another rank, and each hanging side its fine cells.
  void meet_other_ranks(Array<std::array<Half, 2>> &halves)
  {
    if (cells.communicator().size() > 1) {
      // A half travels as its transmissibility and its cell's global number, or as zeros.
      Array<std::array<double, 2>> sent(faces.n_local(), {0, 0});
      const auto send = [&](const Index f) {
        if (halves[f][0].cell != invalid_index)
          sent[f] = {halves[f][0].transmissibility, double(cells.global(halves[f][0].cell))};
      };
      const auto receive = [&](const Index f) {
        return Half{sent[f][0], cells.include(GlobalIndex(sent[f][1]))};
      };
      for (Index f = faces.n_owned(); f < faces.n_local(); ++f)
        send(f);
      faces.add_to_owners(reinterpret_cast<double *>(sent.data()), 2);
      for (Index f = 0; f < faces.n_owned(); ++f) {
        if (sent[f][0] > 0)
          halves[f][1] = receive(f);
        send(f);
      }
      faces.update_ghosts(sent.data());
      for (const Subface &subface : table.subfaces)
        halves[subface.face][0] = receive(subface.face);
    }
    cells.connect();

    for (HangingSide &side : hanging) {
      double resistance = 1 / side.c;
      for (unsigned int i = 0; i < n_subfaces; ++i) {
        const Half &fine = halves[side.faces[i]][0];
        side.fine_cells[i] = fine.cell;
        side.g[i] = 1 / (n_subfaces * fine.transmissibility);
        resistance += side.g[i] / n_subfaces;
      }
      side.c = 1 / resistance;
    }
  }

  void eliminate_faces(const Array<std::array<Half, 2>> &halves, SymmetricSum &sum)
  {
    rows.resize(faces.n_owned());
    inverse_diagonal.resize(faces.n_owned());
    for (Index f = 0; f < faces.n_owned(); ++f) {
      const bool first_is_major = halves[f][0].transmissibility >= halves[f][1].transmissibility;
      const Half &major = halves[f][first_is_major ? 0 : 1],
                 &minor = halves[f][first_is_major ? 1 : 0];
      inverse_diagonal[f] = 1 / (major.transmissibility + minor.transmissibility);
      const double weight = minor.transmissibility * inverse_diagonal[f];
      rows[f] = {major.cell, std::min(minor.cell, zero()), float(weight)};
      if (minor.cell != invalid_index)
        sum.add_edge(major.cell, minor.cell, scale * weight * major.transmissibility);
    }
    for (Index f = faces.n_local(); f < table.n_faces; ++f)
      sum.add_diagonal(halves[f][0].cell, scale * halves[f][0].transmissibility);
  }

  /// c sum_i g_i b_i, for each hanging side. Collective.
  std::vector<double> flows_at_hanging_sides(const double *b) const
  {
    std::vector<double> flows(hanging.size(), 0.0);
    if (!any_hanging)
      return flows;
    face_exchange.start_update(b);
    face_exchange.finish_update(ghost_values.data());
    for (std::size_t s = 0; s < hanging.size(); ++s)
      for (unsigned int i = 0; i < n_subfaces; ++i)
        flows[s] += hanging[s].c * hanging[s].g[i] * mean_of(hanging[s].faces[i], b);
    return flows;
  }

  /// x_i += g_i flow(s), for the subfaces of each hanging side s. Collective.
  template <typename Flow>
  void add_at_hanging_sides(double *x, const Flow &flow) const
  {
    if (!any_hanging)
      return;
    std::fill(ghost_values.begin(), ghost_values.end(), 0.0);
    for (std::size_t s = 0; s < hanging.size(); ++s) {
      const double value = flow(s);
      for (unsigned int i = 0; i < n_subfaces; ++i)
        mean_of(hanging[s].faces[i], x) += hanging[s].g[i] * value;
    }
    face_exchange.start_add(ghost_values.data());
    face_exchange.finish_add(x);
  }

  template <typename Number>
  Number &mean_of(const Index face, Number *owned) const
  {
    return face < faces.n_owned() ? owned[face * size]
                                  : ghost_values[(face - faces.n_owned()) * size];
  }

  const CellTable &table;
  const IndexMap &faces;
  const std::size_t size; ///< of a face's block, whose first entry is the mean
  const unsigned int n_subfaces;
  IndexMap cells;
  const bool any_hanging;

  Array<FaceRow> rows;
  Array<double> inverse_diagonal;
  std::vector<HangingSide> hanging;

  mutable Array<double> local; ///< of the owned cells, the ghosts and zero()
  mutable std::vector<double> ghost_values;
  mutable GhostExchange face_exchange, cell_exchange;
};

class TwoPointPreconditioner : public Operator
{
public:
  TwoPointPreconditioner(const AuxiliarySpace &space, const AuxiliaryCorrection &correction)
      : transfer(dynamic_cast<const TwoPointTransfer &>(*space.data().transfer)),
        correction(correction)
  {
  }

  void vmult(Vector &x, const Vector &b) const override
  {
    transfer.solve_faces(x.begin(), b.begin());
    correction.add(x, b);
  }

private:
  const TwoPointTransfer &transfer;
  const AuxiliaryCorrection &correction;
};
} // namespace

AuxiliaryData make_two_point_space(const ReducedOperator &system)
{
  AuxiliaryData space;
  space.transfer = std::make_unique<TwoPointTransfer>(system.data(), space.matrix);
  return space;
}

std::unique_ptr<Operator> make_two_point_preconditioner(const AuxiliarySpace &space,
                                                        const AuxiliaryCorrection &correction)
{
  return std::make_unique<TwoPointPreconditioner>(space, correction);
}
} // namespace wgmg::internal
