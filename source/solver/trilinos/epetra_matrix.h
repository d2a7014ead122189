#pragma once

#include "solver/trilinos/sorted_rows.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <memory>

namespace wgmg::internal
{
/// A copy of a SparseMatrix for Epetra, times `scale`.
struct EpetraMatrix
{
  explicit EpetraMatrix(const SparseMatrix &source)
      : comm(source.indices.communicator().get()),
        rows(int(source.indices.n_global()), int(source.n_rows()), 0, comm)
  {
    const SortedRows sorted(source);
    scale = sorted.scale;
    const std::vector<int> numbers(sorted.column_numbers.begin(), sorted.column_numbers.end());
    const Epetra_Map columns(-1, int(numbers.size()), numbers.data(), 0, comm);
    matrix = std::make_unique<Epetra_CrsMatrix>(Copy, rows, columns, 0);

    Epetra_IntSerialDenseVector &start = matrix->ExpertExtractIndexOffset();
    Epetra_IntSerialDenseVector &indices = matrix->ExpertExtractIndices();
    double *&values = matrix->ExpertExtractValues();
    start.Size(int(source.start.size()));
    indices.Size(int(source.columns.size()));
    delete[] values;
    values = new double[source.values.size()]; // Epetra frees it
    sorted.copy_to(start.Values(), indices.Values(), values);
    matrix->ExpertStaticFillComplete(rows, rows);
  }

  Epetra_MpiComm comm;
  Epetra_Map rows;
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  double scale = 1;
};
} // namespace wgmg::internal
