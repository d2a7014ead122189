#include <wgmg/operators/linear_system.h>

#include <wgmg/base/errors.h>

#include "base/vectors.h"
#include "fe/problem_parts.h"
#include "fe/solution_values.h"
#include "operators/face_product.h"
#include "operators/interior.h"
#include "operators/pieces.h"
#include "operators/right_hand_side.h"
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
  const Array<double> unit = unit_source_moments(space);
  double measure = 0;
  for (std::size_t i = 0; i < unit.size(); i += element.interior_size)
    measure += unit[i];
  const double integral = std::inner_product(unit.begin(), unit.end(), values.cells.begin(), 0.0);
  const double mean = comm.sum(integral) / comm.sum(measure);
  for (std::size_t i = 0; i < values.cells.size(); i += element.interior_size)
    values.cells[i] -= mean;
  for (std::size_t i = 0; i < values.faces.size(); i += element.face_size)
    values.faces[i] -= mean;
}

bool is_zero(const Array<double> &values)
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
  add_point_sources(data.space, *problem, *data_terms);
  if (reduced->is_singular())
    removed = balance(data.space, *problem, *data_terms);
  has_only_dirichlet_data = !data.space.table().communicator().any(
      !is_zero(data_terms->cells) || !is_zero(data_terms->faces) ||
      problem->mean_gradient != Position{});
  const SideOffsets offsets(data, *problem);
  if (full)
    full->initialize_dof_vector(right_hand_side);
  else
    reduced->initialize_dof_vector(right_hand_side);
  double *b = right_hand_side.begin();

  // The reduced system has g + E^T f - S u_D, where u_D is zero on the free faces.
  Array<double> faces(data.n_face_values(), 0.0);
  multiply_faces(data, faces.data(), data_terms->dirichlet.data(), b);
  offsets.add_product(b);
  if (full) {
    // The cells have f + A_0 E u_D, and condensing that must give the reduced right-hand side.
    double *cells = b + faces.size();
    add_extension(data, 1, faces.data(), data_terms->dirichlet.data(), cells);
    offsets.add_extension(cells);
    multiply_interior(data, cells);
    restrict_to_faces(data, cells, faces.data());
    std::transform(faces.begin(), faces.end(), faces.begin(), std::negate<>());
    std::transform(data_terms->cells.begin(), data_terms->cells.end(), cells, cells, std::plus<>());
  } else
    restrict_to_faces(data, data_terms->cells.data(), faces.data());
  for (std::size_t i = 0; i < faces.size(); ++i)
    b[i] = data_terms->faces[i] + faces[i] - b[i];
  data_terms->faces = Array<double>();
  remove_kernel(right_hand_side);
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
  if (!has_only_dirichlet_data)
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

Solution LinearSystem::solution(const Vector &x) const
{
  const ReducedData &data = reduced->data();
  const CellTable &table = data.space.table();
  const std::size_t face_size = data.space.element().face_size;

  AssertDimension(x.locally_owned_size(), right_hand_side.locally_owned_size());
  auto values = std::make_shared<SolutionValues>();
  values->problem = problem;
  values->source_moments = {data_terms, &data_terms->cells};
  values->faces.resize(table.n_faces * face_size);
  std::copy_n(x.begin(), data.n_face_values(), values->faces.begin());
  table.free_faces.update_ghosts(values->faces.data(), face_size);
  std::copy_backward(data_terms->dirichlet.begin(), data_terms->dirichlet.end(),
                     values->faces.end());

  SideOffsets offsets(data, *problem);
  if (full)
    values->cells.assign(x.begin() + data.n_face_values(), x.end());
  else {
    values->cells = data_terms->cells;
    solve_interior(data, values->cells.data());
    add_extension(data, 1, x.begin(), data_terms->dirichlet.data(), values->cells.data());
    offsets.add_extension(values->cells.data());
  }
  values->side_offsets = std::move(offsets.values);
  if (reduced->is_singular())
    shift_to_mean_zero(data.space, *values);
  return {data.space, std::move(values)};
}
} // namespace wgmg
