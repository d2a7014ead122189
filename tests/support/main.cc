#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

#include <cstdlib>

int main(int argc, char **argv)
{
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
