#include <wgmg/operators/linear_system.h>

#include <wgmg/base/errors.h>

#include "base/vectors.h"
#include "fe/cell_moments.h"
#include "fe/problem_parts.h"
#include "fe/solution_values.h"
#include "operators/face_product.h"
#include "operators/interior.h"
#include "operators/pieces.h"
#include "operators/point_sources.h"
#include "operators/right_hand_side.h"
#include "operators/side_fluxes.h"
#include "operators/side_offsets.h"

#include <map>
#include <numeric>

namespace wgmg
{
using namespace internal;

namespace
{
void shift_to_mean_zero(const WeakSpaceBase &space, SolutionValues &values)
{
  const Element &element = space.element();
  const Communicator &comm = space.table().communicator();
  const Array<double> unit = unit_moments(space);
  double measure = 0;
  for (std::size_t i = 0; i < unit.size(); i += element.interior_size)
    measure += unit[i];
  const double integral = std::inner_product(unit.begin(), unit.end(), values.cells.begin(), 0.0);
  const double mean = comm.sum(integral) / comm.sum(measure);
  const auto shift = [mean](Array<double> &all, const std::size_t size, Array<double> &remainders) {
    for (std::size_t i = 0; i < all.size() / size; ++i)
      if (const double lost = add_exactly(all[i * size], -mean); !remainders.empty())
        remainders[i] += lost;
  };
  shift(values.cells, element.interior_size, values.cell_remainders);
  shift(values.faces, element.face_size, values.face_remainders);
}

/// Sets the remainders, for cells whose means are those of `values.cells` but for rounding.
void add_remainders(const ReducedData &data, const RightHandSide &terms, const SideOffsets &offsets,
                    const std::vector<double> &remainder, SolutionValues &values)
{
  const CellTable &table = data.space.table();
  const std::size_t n = data.space.element().face_size, n0 = data.space.element().interior_size;
  values.face_remainders.assign(table.n_faces, 0.0);
  std::copy(remainder.begin(), remainder.end(), values.face_remainders.begin());
  table.free_faces.update_ghosts(values.face_remainders.data());

  // The cells are found anew, less their means: u_0 - m = E (u_b - m) + A_0^-1 (f - C u_0).
  Array<double> small(data.n_face_values(), 0.0), cells(values.cells.size(), 0.0),
      loaded = *values.source_moments;
  for (std::size_t face = 0; face < remainder.size(); ++face)
    small[face * n] = remainder[face];
  for (std::size_t i = 0; i < cells.size(); i += n0)
    cells[i] = -values.cells[i];
  add_extension(data, 1, values.faces.data(), terms.dirichlet.data(), cells.data());
  offsets.add_extension(cells.data());
  add_extension(data, 1, small.data(), nullptr, cells.data());
  solve_interior(data, loaded.data());
  values.cell_remainders.resize(table.n_cells);
  for (std::size_t i = 0; i < cells.size(); ++i)
    (i % n0 == 0 ? values.cell_remainders[i / n0] : values.cells[i]) = cells[i] + loaded[i];
}

bool are_zero(const Array<double> &values)
{
  return std::all_of(values.begin(), values.end(), [](const double value) { return value == 0; });
}
} // namespace

LinearSystem::LinearSystem(const WeakSpaceBase &space, const SystemKind kind)
    : reduced(std::make_shared<ReducedOperator>(space)),
      full(kind == SystemKind::full ? std::make_shared<FullOperator>(*reduced) : nullptr),
      problem(std::make_shared<Problem>(space.problem()))
{
  assemble_rhs();
}

LinearSystem::LinearSystem(const LinearSystem &other, Problem data)
    : reduced(other.reduced), full(other.full), problem(std::make_shared<Problem>(std::move(data)))
{
  const WeakSpaceBase &space = reduced->space();
  if (problem->regions.size() != space.problem().regions.size() ||
      problem->boundary_parts.size() != space.problem().boundary_parts.size())
    throw InputError("a second right-hand side needs the regions and boundary parts of the first.");
  check_components(*problem, space.table().reference.dim);
  assemble_rhs();
}

void LinearSystem::assemble_rhs()
{
  const ReducedData &data = reduced->data();
  data.space.table().communicator().together([&] {
    data_terms =
        std::make_shared<RightHandSide>(data.space, *problem, data.space.element().load_degree);
  });
  add_point_sources(data.space, *problem, data_terms->cells);
  if (reduced->is_singular())
    removed = balance(data.space, *problem, *data_terms);
  has_only_dirichlet_data = !data.space.table().communicator().any(
      !are_zero(data_terms->cells) || !are_zero(data_terms->faces) ||
      problem->mean_gradient != Position{});
  if (are_zero(data_terms->faces))
    data_terms->faces = Array<double>();

  reduced->initialize_dof_vector(right_hand_side);
  if (!full) {
    Vector zeros;
    initialize_dof_vector(zeros);
    face_residual(zeros, right_hand_side);
  } else {
    // With the Dirichlet values u_D, the cells have f + A_0 E u_D, and the faces g - (S + E^T A_0
    // E) u_D.
    const SideOffsets offsets(data, *problem);
    full->initialize_dof_vector(right_hand_side);
    Array<double> faces(data.n_face_values(), 0.0);
    double *b = right_hand_side.begin(), *cells = b + faces.size();
    multiply_faces(data, faces.data(), data_terms->dirichlet.data(), b);
    offsets.add_product(b);
    add_extension(data, 1, faces.data(), data_terms->dirichlet.data(), cells);
    offsets.add_extension(cells);
    multiply_interior(data, cells);
    restrict_to_faces(data, cells, faces.data());
    std::transform(data_terms->cells.begin(), data_terms->cells.end(), cells, cells, std::plus<>());
    for (std::size_t i = 0; i < faces.size(); ++i)
      b[i] = (data_terms->faces.empty() ? 0 : data_terms->faces[i]) - faces[i] - b[i];
  }
  remove_kernel(right_hand_side);
}

void LinearSystem::face_residual(const Vector &x, Vector &residual) const
{
  // It is g - S u_b + E^T T^T (f - C E u_b), where u_b has the Dirichlet values too.
  const ReducedData &data = reduced->data();
  const SideOffsets offsets(data, *problem);
  Array<double> faces(data.n_face_values()), load;
  if (data.reaction) {
    Array<double> cells(data.n_cell_values(), 0.0);
    add_extension(data, 1, x.begin(), data_terms->dirichlet.data(), cells.data());
    offsets.add_extension(cells.data());
    load = data_terms->cells;
    data.reaction->add_mass_product(-1, cells.data(), load.data());
  }
  restrict_load(data, data.reaction ? load.data() : data_terms->cells.data(), faces.data());
  double *r = residual.begin();
  multiply_faces(data, x.begin(), data_terms->dirichlet.data(), r);
  offsets.add_product(r);
  for (std::size_t i = 0; i < faces.size(); ++i)
    r[i] = (data_terms->faces.empty() ? 0 : data_terms->faces[i]) - r[i] + faces[i];
}

double LinearSystem::total_flow(const Vector &x) const
{
  const ReducedData &data = reduced->data();
  double sources = 0;
  for (std::size_t i = 0; i < data_terms->cells.size(); i += data.space.element().interior_size)
    sources += std::abs(data_terms->cells[i]);
  return data.space.table().communicator().sum(sources) +
         boundary_flow(data, {data.space, face_values(x)});
}

const SystemMatrix &LinearSystem::matrix() const
{
  return full ? static_cast<const SystemMatrix &>(*full) : *reduced;
}

GlobalIndex LinearSystem::n_unknowns() const
{
  return reduced->space().n_face_unknowns() + (full ? reduced->space().n_cell_unknowns() : 0);
}

void LinearSystem::initialize_dof_vector(Vector &vector) const
{
  reinit_like(vector, right_hand_side);
  vector = 0;
}

void LinearSystem::remove_kernel(Vector &vector) const
{
  AssertDimension(vector.size(), right_hand_side.size());
  if (!reduced->is_singular())
    return;
  const Element &element = reduced->space().element();
  const std::size_t n_face_values = reduced->data().n_face_values();
  const auto for_each_mean = [&](const auto &work) {
    for (std::size_t i = 0; i < vector.locally_owned_size();
         i += i < n_face_values ? element.face_size : element.interior_size)
      work(vector.local_element(i));
  };
  std::vector<double> sums = {0, 0};
  for_each_mean([&](const double value) {
    sums[0] += value;
    ++sums[1];
  });
  reduced->space().table().communicator().sum(sums);
  for_each_mean([&](double &value) { value -= sums[0] / sums[1]; });
}

bool LinearSystem::solve_if_constant(Vector &x) const
{
  const ReducedData &data = reduced->data();
  const CellTable &table = data.space.table();
  const Communicator &comm = table.communicator();
  const std::size_t size = data.space.element().face_size, first = table.free_faces.n_local();
  const Array<double> &given = data_terms->dirichlet;
  if (!has_only_dirichlet_data || data.reaction)
    return false;

  const Array<Index> pieces = data.n_pieces > 1 ? Pieces(table).of_face : Array<Index>();
  const auto piece_of = [&](const std::size_t face) { return pieces.empty() ? 0 : pieces[face]; };
  std::map<Index, double> own;
  bool varies = false;
  const auto meet = [&](const Index piece, const double value) {
    varies = varies || own.try_emplace(piece, value).first->second != value;
  };
  for (std::size_t i = 0; i < given.size(); ++i)
    if (i % size == 0)
      meet(piece_of(first + i / size), given[i]);
    else
      varies = varies || given[i] != 0;
  if (comm.any(varies))
    return false;
  std::vector<std::array<double, 2>> levels;
  levels.reserve(own.size());
  for (const auto &[piece, value] : own)
    levels.push_back({double(piece), value});
  for (const auto &[piece, value] : comm.gather_everywhere(levels))
    meet(Index(piece), value);
  for (const AddedTerm &term : data.added_terms)
    meet(piece_of(term.face), 0);
  if (comm.any(varies))
    return false;

  initialize_dof_vector(x);
  for (Index face = 0; face < table.free_faces.n_owned(); ++face)
    x.local_element(face * size) = own[piece_of(face)];
  if (full)
    add_extension(data, 1, x.begin(), given.data(), x.begin() + data.n_face_values());
  return true;
}

std::shared_ptr<SolutionValues> LinearSystem::face_values(const Vector &x) const
{
  const ReducedData &data = reduced->data();
  const CellTable &table = data.space.table();
  const std::size_t face_size = data.space.element().face_size;
  auto values = std::make_shared<SolutionValues>();
  values->problem = problem;
  values->faces.resize(table.n_faces * face_size);
  std::copy_n(x.begin(), data.n_face_values(), values->faces.begin());
  table.free_faces.update_ghosts(values->faces.data(), face_size);
  std::copy_backward(data_terms->dirichlet.begin(), data_terms->dirichlet.end(),
                     values->faces.end());
  values->side_offsets = SideOffsets(data, *problem).values;
  return values;
}

Solution LinearSystem::solution(const Vector &x) const
{
  return solution(x, {});
}

Solution LinearSystem::solution(const Vector &x, const std::vector<double> &remainder) const
{
  const ReducedData &data = reduced->data();
  AssertDimension(x.locally_owned_size(), right_hand_side.locally_owned_size());
  const std::shared_ptr<SolutionValues> values = face_values(x);
  const SideOffsets offsets(data, *problem);
  const bool has_remainders = data.space.table().communicator().any(!remainder.empty());
  if (full && !has_remainders)
    values->cells.assign(x.begin() + data.n_face_values(), x.end());
  else {
    values->cells = data_terms->cells;
    solve_interior(data, values->cells.data());
    add_extension(data, 1, x.begin(), data_terms->dirichlet.data(), values->cells.data());
    offsets.add_extension(values->cells.data());
    if (data.reaction)
      data.reaction->damp(values->cells.data());
  }

  values->source_moments = {data_terms, &data_terms->cells};
  if (data.reaction) {
    const auto net = std::make_shared<Array<double>>(data_terms->cells);
    data.reaction->add_mass_product(-1, values->cells.data(), net->data());
    values->source_moments = net;
  }
  if (has_remainders)
    add_remainders(data, *data_terms, offsets, remainder, *values);
  if (!data.space.table().contacts.empty())
    add_contact_steps(data, {data.space, values}, values->side_offsets);
  if (reduced->is_singular())
    shift_to_mean_zero(data.space, *values);
  return {data.space, values};
}

Vector LinearSystem::unknowns_of(const Solution &function) const
{
  const ReducedData &data = reduced->data();
  const SolutionValues &values = function.values();
  if (data.space.table().communicator().any(values.cells.size() != data.n_cell_values() ||
                                            function.space().table().free_faces.n_owned() *
                                                    function.space().element().face_size !=
                                                data.n_face_values()))
    throw InputError("the function has other cells, Dirichlet faces or degrees than the system.");
  Vector x;
  initialize_dof_vector(x);
  double *cells = std::copy_n(values.faces.begin(), data.n_face_values(), x.begin());
  if (full)
    std::copy(values.cells.begin(), values.cells.end(), cells);
  return x;
}
} // namespace wgmg
