#pragma once

#include <wgmg/base/types.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

namespace wgmg::internal
{
/// A fully distributed triangulation of which each rank owns a range of the numbered coarse
/// cells. It is built straight from the cells: the usual way, through a TriangulationDescription,
/// copies and sorts over a hundred bytes for each of them.
template <int dim>
class PartitionedTriangulation : public dealii::parallel::fullydistributed::Triangulation<dim>
{
public:
  using CellNumber = dealii::types::coarse_cell_id;

  /// `cells` are the rank's own and their vertex neighbours, with the ascending `numbers`. Rank r
  /// owns those from `starts[r]` up to `starts[r + 1]`. Collective.
  PartitionedTriangulation(const std::vector<dealii::Point<dim>> &points,
                           const std::vector<dealii::CellData<dim>> &cells,
                           std::vector<CellNumber> cell_numbers,
                           const std::vector<GlobalIndex> &starts, MPI_Comm comm)
      : dealii::parallel::fullydistributed::Triangulation<dim>(comm),
        numbers(std::move(cell_numbers)), n_coarse(starts.back())
  {
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the override only refuses.
    dealii::Triangulation<dim>::create_triangulation(points, cells, {});
    for (const auto &cell : this->cell_iterators()) {
      const auto after = std::upper_bound(starts.begin(), starts.end(), numbers[cell->index()]);
      cell->set_subdomain_id(after == starts.end() ? dealii::numbers::artificial_subdomain_id
                                                   : after - starts.begin() - 1);
      cell->set_level_subdomain_id(dealii::numbers::artificial_subdomain_id);
    }
    count_cells();
  }

  /// Splits all hypercubes of all ranks. The children stay on the rank of their parent. Collective.
  void split_all()
  {
    for (const auto &cell : this->active_cell_iterators())
      if (!cell->is_artificial())
        cell->set_refine_flag();
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the override only refuses.
    dealii::Triangulation<dim>::execute_coarsening_and_refinement();

    std::vector<bool> is_own(this->n_vertices());
    for (const auto &cell : this->active_cell_iterators())
      for (unsigned int v = 0; v < 1U << dim && cell->is_locally_owned(); ++v)
        is_own[cell->vertex_index(v)] = true;
    for (const auto &cell : this->active_cell_iterators()) {
      bool touches_own = false;
      for (unsigned int v = 0; v < 1U << dim && !touches_own; ++v)
        touches_own = is_own[cell->vertex_index(v)];
      if (!touches_own)
        cell->set_subdomain_id(dealii::numbers::artificial_subdomain_id);
    }
    count_cells();
  }

  /// deal.II's refinement calls this, and its own version refuses.
  bool prepare_coarsening_and_refinement() override
  {
    // NOLINTNEXTLINE(bugprone-parent-virtual-call)
    return dealii::Triangulation<dim>::prepare_coarsening_and_refinement();
  }

private:
  void count_cells()
  {
    // NOLINTNEXTLINE(bugprone-parent-virtual-call): the next line does what the override adds.
    dealii::parallel::TriangulationBase<dim>::update_number_cache();
    this->number_cache.number_of_global_coarse_cells = n_coarse;
  }

  unsigned int coarse_cell_id_to_coarse_cell_index(const CellNumber number) const override
  {
    const auto found = std::lower_bound(numbers.begin(), numbers.end(), number);
    return found != numbers.end() && *found == number ? found - numbers.begin()
                                                      : dealii::numbers::invalid_unsigned_int;
  }

  CellNumber coarse_cell_index_to_coarse_cell_id(const unsigned int index) const override
  {
    return numbers[index];
  }

  std::vector<CellNumber> numbers;
  GlobalIndex n_coarse;
};
} // namespace wgmg::internal
