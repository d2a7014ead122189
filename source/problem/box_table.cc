#include <wgmg/base/errors.h>
#include <wgmg/problem/box_table.h>

#include "problem/enclosure.h"
#include <algorithm>

namespace wgmg
{
namespace
{
void check(const BoxTable &table)
{
  double n_boxes = 1;
  for (int d = 0; d < 3; ++d) {
    n_boxes *= static_cast<double>(table.size[d]);
    if (table.size[d] > 1 && !(table.lower_corner[d] < table.upper_corner[d]))
      throw InputError("the upper corner of a table must lie above its lower corner.");
  }
  const auto fits = [&](const auto &values) {
    return static_cast<double>(values.size()) == n_boxes;
  };
  if (n_boxes == 0 || table.values.empty() ||
      !std::all_of(table.values.begin(), table.values.end(), fits))
    throw InputError("each component of a table needs one value for each box.");
}

class LookUp : public internal::Encloser
{
public:
  explicit LookUp(BoxTable &&table)
      : values(std::make_shared<std::vector<std::vector<double>>>(std::move(table.values))),
        origin(table.lower_corner)
  {
    double boxes_before = 1;
    for (int d = 0; d < 3; ++d) {
      const auto size = static_cast<double>(table.size[d]);
      density[d] = size > 1 ? size / (table.upper_corner[d] - origin[d]) : 0;
      last[d] = size - 1;
      stride[d] = static_cast<std::int64_t>(boxes_before);
      boxes_before *= size;
    }
  }

  void operator()(const std::size_t n, const double *coordinates, double *result) const
  {
    constexpr std::size_t block_size = 64;
    for (std::size_t first = 0; first < n; first += block_size) {
      const std::size_t size = std::min(block_size, n - first);
      std::array<std::int64_t, block_size> boxes = {};
      for (std::size_t d = 0; d < 3; ++d)
        for (std::size_t i = 0; i < size; ++i) {
          const double place = (coordinates[d * n + first + i] - origin[d]) * density[d];
          boxes[i] +=
              stride[d] * static_cast<std::int64_t>(std::min(last[d], std::max(0.0, place)));
        }
      for (std::size_t c = 0; c < values->size(); ++c)
        for (std::size_t i = 0; i < size; ++i)
          result[c * n + first + i] = (*values)[c][boxes[i]];
    }
  }

  /// The lines of the grid are the branches, one quantity for each axis.
  void enclose(const internal::DataPatch &patch,
               std::vector<internal::Enclosure> &components) const override
  {
    using namespace internal;
    std::array<std::int64_t, 3> begin = {}, count = {};
    for (unsigned int d = 0; d < 3; ++d) {
      const Range x = patch.decided(d, patch.coordinates[d].range);
      const double margin = std::min(x.width() * density[d] / 2, // mesh files round their nodes
                                     1e-10 + patch.coordinates[d].noise * density[d]);
      const auto box = [&](const double position, const double shift) {
        return std::int64_t(std::clamp((position - origin[d]) * density[d] + shift, 0.0, last[d]));
      };
      begin[d] = box(x.low, margin);
      count[d] = std::max<std::int64_t>(box(x.high, -margin) - begin[d], 0) + 1;
    }

    components.assign(values->size(), {});
    for (std::size_t c = 0; c < values->size(); ++c) {
      Range range = {HUGE_VAL, -HUGE_VAL};
      for (std::int64_t k = begin[2]; k < begin[2] + count[2]; ++k)
        for (std::int64_t j = begin[1]; j < begin[1] + count[1]; ++j) {
          const double *row = &(*values)[c][k * stride[2] + j * stride[1] + begin[0]];
          const auto [low, high] = std::minmax_element(row, row + count[0]);
          range = {std::min(range.low, *low), std::max(range.high, *high)};
        }
      Enclosure &value =
          components[c] = {range, {range.middle(), {}, range.width() / 2}, range.width()};
      if (value.unseen > 0) {
        const auto d = unsigned(std::max_element(count.begin(), count.end()) - count.begin());
        const std::int64_t line = begin[d] + count[d] / 2;
        value.branch = {d, origin[d] + double(line) / density[d], patch.coordinates[d].form,
                        patch.coordinates[d].noise, true};
        value.axes = 1U << d;
      }
    }
  }

private:
  std::shared_ptr<const std::vector<std::vector<double>>> values; ///< copies of a Field share them
  Position origin;
  std::array<double, 3> density = {}; ///< boxes in a unit of length
  std::array<double, 3> last = {};
  std::array<std::int64_t, 3> stride = {};
};
} // namespace

Field make_field(BoxTable table)
{
  check(table);
  if (std::equal(table.values.begin() + 1, table.values.end(), table.values.begin()))
    table.values.resize(1);
  const auto n_components = static_cast<unsigned int>(table.values.size());
  const LookUp look_up(std::move(table));
  Field field(n_components, look_up);
  field.encloser = std::make_shared<LookUp>(look_up);
  return field;
}
} // namespace wgmg
