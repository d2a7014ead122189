#include <wgmg/base/errors.h>
#include <wgmg/problem/box_table.h>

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

class LookUp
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
  return {n_components, LookUp(std::move(table))};
}
} // namespace wgmg
