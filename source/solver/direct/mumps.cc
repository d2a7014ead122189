#include "solver/direct/factorization.h"

#ifdef WGMG_WITH_MUMPS
#include <dmumps_c.h>
#endif

#include <stdexcept>

namespace wgmg::internal
{
#ifdef WGMG_WITH_MUMPS
namespace
{
/// The matrix is scaled to a unit diagonal. Vectors go through the first rank.
class Mumps : public Factorization
{
public:
  explicit Mumps(const SparseMatrix &matrix) : comm(matrix.indices.communicator())
  {
    copy_lower_triangle(matrix);
    const std::vector<GlobalIndex> firsts = comm.offsets(matrix.n_rows());
    offsets.assign(firsts.begin(), firsts.end());
    for (int rank = 0; rank < comm.size(); ++rank)
      counts.push_back(offsets[rank + 1] - offsets[rank]);
    whole.resize(comm.rank() == 0 ? offsets.back() : 0);

    id.sym = id.par = 1; // positive definite, and the first rank works too
    id.comm_fortran = MPI_Comm_c2f(comm.get());
    run(-1);
    control(1) = control(2) = control(3) = -1; // no output
    control(8) = 0;                            // no scaling
    control(18) = 3;                           // each rank gives its own entries
    control(28) = 1;                           // one rank orders, so that all counts repeat
    id.n = offsets.back();
    id.nnz_loc = MUMPS_INT8(values.size());
    id.irn_loc = rows.data();
    id.jcn_loc = columns.data();
    id.a_loc = values.data();

    // Minimum fill orders quickly, and well in two dimensions. Nested dissection pays for itself
    // where the factorization would take several times as long as that ordering.
    constexpr int minimum_fill = 2, nested_dissection = 4;
    constexpr double operations_for_dissection = 4e4; // for each entry of the matrix
    order(minimum_fill);
    if (operations > operations_for_dissection * comm.sum(double(values.size())) && id.n > 10'000)
      order(nested_dissection);
  }

  Mumps(const Mumps &) = delete;
  Mumps &operator=(const Mumps &) = delete;
  ~Mumps() override { run(-2); }

  void factor() override
  {
    constexpr int short_of_integers = -8, short_of_numbers = -9;
    run(2);
    for (int attempt = 0;
         attempt < 3 && (id.infog[0] == short_of_integers || id.infog[0] == short_of_numbers);
         ++attempt) {
      control(14) = 3 * control(14) + 20; // per cent of spare work space
      run(2);
    }
    check();
  }

  void apply(double *x, const double *b) const override
  {
    const int n = counts[comm.rank()];
    std::transform(b, b + n, scales.begin(), x, std::multiplies<>());
    MPI_Gatherv(x, n, MPI_DOUBLE, whole.data(), counts.data(), offsets.data(), MPI_DOUBLE, 0,
                comm.get());
    id.rhs = whole.data();
    run(3);
    check();
    MPI_Scatterv(whole.data(), counts.data(), offsets.data(), MPI_DOUBLE, x, n, MPI_DOUBLE, 0,
                 comm.get());
    std::transform(x, x + n, scales.begin(), x, std::multiplies<>());
  }

private:
  void copy_lower_triangle(const SparseMatrix &matrix)
  {
    const IndexMap &map = matrix.indices;
    if (map.n_global() >= GlobalIndex(std::numeric_limits<MUMPS_INT>::max()))
      throw std::length_error("the direct solver cannot number so many unknowns.");
    scales.resize(map.n_local());
    for (Index i = 0; i < matrix.n_rows(); ++i)
      scales[i] = 1 / std::sqrt(matrix.values[matrix.start[i]]);
    map.update_ghosts(scales.data());
    for (Index i = 0; i < matrix.n_rows(); ++i)
      for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
        if (const Index j = matrix.columns[k]; map.global(j) <= map.global(i)) {
          rows.push_back(MUMPS_INT(map.global(i) + 1));
          columns.push_back(MUMPS_INT(map.global(j) + 1));
          values.push_back(scales[i] * matrix.values[k] * scales[j]);
        }
  }

  /// By the number in MUMPS's manual.
  MUMPS_INT &control(const int number) { return id.icntl[number - 1]; }

  void run(const int job) const
  {
    id.job = job;
    dmumps_c(&id);
  }

  void order(const int ordering)
  {
    control(7) = ordering;
    run(1);
    operations = id.infog[0] < 0 ? HUGE_VAL : id.rinfog[0];
    entries = id.infog[19] < 0 ? -1e6 * id.infog[19] : id.infog[19];
    bytes = 1e6 * id.infog[16];
  }

  void check() const
  {
    const int code = id.infog[0];
    if (code == -10 || code == -40)
      throw std::runtime_error(singular_matrix_message);
    if (code < 0)
      throw std::runtime_error(code == -13 || code == -5 || code == -7
                                   ? "the direct solver has run out of memory."
                                   : "the direct solver has failed, with MUMPS's error " +
                                         std::to_string(code) + ".");
  }

  const Communicator comm;
  std::vector<MUMPS_INT> rows, columns;
  std::vector<double> values, scales;
  std::vector<int> offsets, counts;
  mutable std::vector<double> whole;
  mutable DMUMPS_STRUC_C id = {};
};
} // namespace

std::unique_ptr<Factorization> analyse(const SparseMatrix &matrix)
{
  return std::make_unique<Mumps>(matrix);
}
#else
std::unique_ptr<Factorization> analyse(const SparseMatrix & /*matrix*/)
{
  return nullptr;
}
#endif

std::unique_ptr<MatrixSolver> make_direct(const SparseMatrix &matrix)
{
  constexpr GlobalIndex small_size = 3000;
  std::unique_ptr<Factorization> factors =
      matrix.indices.n_global() > small_size ? analyse(matrix) : nullptr;
  if (!factors)
    return make_klu(matrix);
  factors->factor();
  return factors;
}
} // namespace wgmg::internal
