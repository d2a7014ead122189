#include "solver/matrix_solver.h"
#include "solver/trilinos/settings_file.h"
#include "solver/trilinos/sorted_rows.h"

#include <deal.II/base/config.h>

#ifdef WGMG_WITH_MUELU
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Tpetra_CrsMatrix.hpp>

namespace wgmg::internal
{
namespace
{
using TpetraMatrix = Tpetra::CrsMatrix<double>;
using TpetraMap = TpetraMatrix::map_type;
using GlobalOrdinal = TpetraMap::global_ordinal_type;
using TpetraVectors = Tpetra::MultiVector<double>;
using TpetraOperator = Tpetra::Operator<double>;

// Trilinos 14 has these calls only under their new names.
template <typename Matrix>
std::size_t n_local_rows(const Matrix &matrix)
{
#if DEAL_II_TRILINOS_VERSION_GTE(14, 0, 0)
  return matrix.getLocalNumRows();
#else
  return matrix.getNodeNumRows();
#endif
}

template <typename Map>
auto local_elements(const Map &map)
{
#if DEAL_II_TRILINOS_VERSION_GTE(14, 0, 0)
  return map.getLocalElementList();
#else
  return map.getNodeElementList();
#endif
}

Teuchos::ParameterList default_settings()
{
  Teuchos::ParameterList list;
  list.set("verbosity", "none");
  list.set("problem: symmetric", true);
  list.set("use kokkos refactor", false);
  list.set("max levels", 20);
  list.set("cycle type", "W");
  list.set("coarse: max size", 1000);
  list.set("coarse: type", "NONE"); // CoarseSolver takes its place
  // Without a threshold, aggregates would cross the jumps of the coefficient.
  list.set("aggregation: drop tol", 0.04);
  list.set("smoother: type", "RELAXATION");
  Teuchos::ParameterList &smoother = list.sublist("smoother: params");
  smoother.set("relaxation: type", "Symmetric Gauss-Seidel");
  smoother.set("relaxation: sweeps", 1);
  smoother.set("relaxation: use l1", true);
  return list;
}

/// The direct solver of the coarsest level. MueLu's own, KLU2 of Trilinos 13, overwrites its
/// right-hand side from its second call on if there are several ranks.
class CoarseSolver : public MueLu::SmootherBase<double>
{
public:
  CoarseSolver(const Xpetra::Matrix<double, int, GlobalOrdinal> &source, const Communicator &comm)
  {
    SparseMatrix matrix;
    matrix.indices = IndexMap(comm, Index(n_local_rows(source)));
    std::vector<Index> columns;
    for (const GlobalOrdinal column : local_elements(*source.getColMap()))
      columns.push_back(matrix.indices.include(column));
    RowBuilder builder(matrix, matrix.indices.n_local());
    for (int i = 0; i < int(matrix.indices.n_owned()); ++i) {
      Teuchos::ArrayView<const int> indices;
      Teuchos::ArrayView<const double> values;
      source.getLocalRowView(i, indices, values);
      for (int k = 0; k < indices.size(); ++k)
        builder.add(columns[indices[k]], values[k]);
      builder.close_row();
    }
    direct = make_direct(matrix);
  }

  using Vectors = Xpetra::MultiVector<double, int, GlobalOrdinal>;
  void Apply(Vectors &x, const Vectors &b, bool /*x_is_zero*/) const override
  {
    direct->apply(x.getDataNonConst(0).getRawPtr(), b.getData(0).getRawPtr());
  }

  std::size_t getNodeSmootherComplexity() const override { return 0; }

private:
  std::unique_ptr<MatrixSolver> direct;
};

class MueLuSolver : public MatrixSolver
{
public:
  MueLuSolver(const SparseMatrix &source, const std::string &settings_file)
  {
    const Teuchos::RCP<TpetraOperator> matrix = copy(source);
    const Teuchos::ParameterList own =
        read_settings_file(settings_file, "MueLu", source.indices.communicator());
    Teuchos::ParameterList settings = default_settings();
    if (own.isParameter("smoother: type"))
      settings.remove("smoother: params");
    settings.setParameters(own);
    try {
      cycle = MueLu::CreateTpetraPreconditioner(matrix, settings);
    } catch (const std::exception &error) {
      if (settings_file.empty())
        throw;
      throw settings_error(settings_file, "MueLu", error);
    }
    if (!own.isParameter("coarse: type")) {
      const auto levels = cycle->GetHierarchy();
      MueLu::Level &coarsest = *levels->GetLevel(levels->GetNumLevels() - 1);
      using LevelMatrix = Teuchos::RCP<Xpetra::Matrix<double, int, GlobalOrdinal>>;
      coarsest.Set<Teuchos::RCP<MueLu::SmootherBase<double>>>(
          "PreSmoother", Teuchos::rcp(new CoarseSolver(*coarsest.Get<LevelMatrix>("A"),
                                                       source.indices.communicator())));
    }
    in = Teuchos::rcp(new TpetraVectors(matrix->getDomainMap(), 1));
    out = Teuchos::rcp(new TpetraVectors(matrix->getDomainMap(), 1));
  }

  void apply(double *x, const double *b) const override
  {
    const std::size_t n = in->getLocalLength();
    std::transform(b, b + n, in->getDataNonConst(0).getRawPtr(),
                   [&](const double value) { return scale * value; });
    cycle->apply(*in, *out);
    std::copy_n(out->getData(0).getRawPtr(), n, x);
  }

private:
  Teuchos::RCP<TpetraMatrix> copy(const SparseMatrix &source)
  {
    const SortedRows sorted(source);
    scale = sorted.scale;
    const auto comm = Teuchos::rcp(new Teuchos::MpiComm<int>(source.indices.communicator().get()));
    const auto rows =
        Teuchos::rcp(new TpetraMap(source.indices.n_global(), source.n_rows(), 0, comm));
    const std::vector<GlobalOrdinal> numbers(sorted.column_numbers.begin(),
                                             sorted.column_numbers.end());
    const auto columns =
        Teuchos::rcp(new TpetraMap(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                   Teuchos::arrayViewFromVector(numbers), 0, comm));

    const auto start = Teuchos::arcp<std::size_t>(Teuchos_Ordinal(source.start.size()));
    const auto indices = Teuchos::arcp<int>(Teuchos_Ordinal(source.columns.size()));
    const auto values = Teuchos::arcp<double>(indices.size());
    sorted.copy_to(start.getRawPtr(), indices.getRawPtr(), values.getRawPtr());
    auto matrix = Teuchos::rcp(new TpetraMatrix(rows, columns, start, indices, values));
    matrix->fillComplete(rows, rows);
    return matrix;
  }

  double scale = 1;
  Teuchos::RCP<MueLu::TpetraOperator<double, int, GlobalOrdinal>> cycle;
  Teuchos::RCP<TpetraVectors> in, out;
};
} // namespace

std::unique_ptr<MatrixSolver> make_muelu(const SparseMatrix &matrix,
                                         const std::string &settings_file)
{
  return std::make_unique<MueLuSolver>(matrix, settings_file);
}
} // namespace wgmg::internal
#else
namespace wgmg::internal
{
std::unique_ptr<MatrixSolver> make_muelu(const SparseMatrix & /*matrix*/,
                                         const std::string & /*settings_file*/)
{
  throw InputError("this wgmg was built on a Trilinos without MueLu.\n"
                   "Choose another Solver/Auxiliary solver.");
}
} // namespace wgmg::internal
#endif
