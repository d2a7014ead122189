#include "mesh/import/vtk_module/vtk_grid.h"

#include <vtkCell.h>
#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkDataSetReader.h>
#include <vtkExodusIIReader.h>
#include <vtkIdList.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkNew.h>
#include <vtkStringOutputWindow.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLGenericDataObjectReader.h>

#include <regex>
#include <stdexcept>

namespace wgmg::internal
{
namespace
{
/// VTK's readers print their errors, and go on with what they have.
class Messages
{
public:
  Messages() { vtkOutputWindow::SetInstance(window); }

  void check() const
  {
    const std::string text = window->GetOutput();
    const std::size_t at = std::min(text.find("ERROR"), text.find("Error reading"));
    if (at == std::string::npos)
      return;
    const std::string rest = text.substr(text[at + 1] == 'R' ? text.find('\n', at) + 1 : at, 400);
    static const std::regex internals(
        R"(vtk\w+ \(0x\w+\): |( for| in|:)?( file:?)? ?/proc/self/fd/\d+)");
    throw std::runtime_error(std::regex_replace(rest.substr(0, rest.find('\n')), internals, ""));
  }

private:
  vtkNew<vtkStringOutputWindow> window;
};

void take_cell(vtkDataSet &data, const vtkIdType cell, vtkIdList &ids, VtkBlock &block,
               VtkGrid &grid)
{
  const int type = data.GetCellType(cell);
  data.GetCellPoints(cell, &ids);
  if (std::any_of(ids.begin(), ids.end(),
                  [&](const vtkIdType id) { return id < 0 || id >= data.GetNumberOfPoints(); }))
    throw std::runtime_error("cell " + std::to_string(cell) + " uses a point that the file lacks");
  const std::pair key = {type, Index(ids.GetNumberOfIds())};
  if (auto *unstructured = vtkUnstructuredGrid::SafeDownCast(&data);
      unstructured != nullptr && type == VTK_POLYHEDRON)
    unstructured->GetFaceStream(cell, &ids);
  else if (vtkCellTypes::IsLinear(type) == 0 && grid.reference_points.count(key) == 0) {
    std::vector<Position> &points = grid.reference_points[key];
    vtkCell &shape = *data.GetCell(cell);
    const double *x =
        shape.GetNumberOfPoints() == key.second ? shape.GetParametricCoords() : nullptr;
    for (std::size_t k = 0; k < key.second && x != nullptr; ++k)
      points.push_back({x[3 * k], x[3 * k + 1], x[3 * k + 2]});
  }
  block.types.push_back(type);
  block.cells.push_back(ids);
}

VtkBlock &take_block(vtkDataObject *object, VtkGrid &grid)
{
  vtkDataSet *data = vtkDataSet::SafeDownCast(object);
  if (data == nullptr)
    throw std::runtime_error("it holds no grid");
  for (auto p = vtkIdType(grid.points.size()); p < data->GetNumberOfPoints(); ++p)
    data->GetPoint(p, grid.points.emplace_back().data());
  VtkBlock &block = grid.blocks.emplace_back();
  const vtkNew<vtkIdList> ids;
  const vtkIdType n_cells = data->GetNumberOfCells();
  for (vtkIdType cell = 0; cell < n_cells; ++cell)
    take_cell(*data, cell, *ids, block, grid);
  for (int a = 0; a < data->GetCellData()->GetNumberOfArrays(); ++a)
    if (vtkDataArray *array = data->GetCellData()->GetArray(a);
        array != nullptr && array->GetName() != nullptr) {
      if (array->GetNumberOfTuples() != n_cells)
        throw std::runtime_error(std::string(array->GetName()) + " lacks a value for some cell");
      const auto n = unsigned(array->GetNumberOfComponents());
      std::vector<double> values(n_cells * n);
      for (vtkIdType cell = 0; cell < n_cells; ++cell)
        array->GetTuple(cell, &values[cell * n]);
      block.arrays.push_back({array->GetName(), n, std::move(values)});
    }
  return block;
}

void read_legacy(const char *path, const Messages &messages, VtkGrid &grid)
{
  const vtkNew<vtkDataSetReader> reader;
  reader->SetFileName(path);
  reader->ReadAllScalarsOn();
  reader->ReadAllVectorsOn();
  reader->ReadAllTensorsOn();
  reader->ReadAllFieldsOn();
  reader->Update();
  messages.check();
  take_block(reader->GetOutput(), grid);
}

void read_xml(const char *path, const Messages &messages, VtkGrid &grid)
{
  const vtkNew<vtkXMLGenericDataObjectReader> reader;
  reader->SetFileName(path);
  reader->Update();
  messages.check();
  take_block(reader->GetOutput(), grid);
}

void read_exodus(const char *path, const Messages &messages, VtkGrid &grid)
{
  using Reader = vtkExodusIIReader;
  const vtkNew<Reader> reader;
  if (reader->CanReadFile(path) == 0)
    throw std::runtime_error("it is no Exodus II file");
  reader->SetFileName(path);
  reader->UpdateInformation();
  reader->SetSqueezePoints(false); // so that all blocks number the points alike
  reader->SetApplyDisplacements(0);
  reader->SetGenerateObjectIdCellArray(0);
  reader->SetAllArrayStatus(Reader::ELEM_BLOCK, 1);
  // Each type with its place in the reader's output.
  const std::map<int, unsigned int> types = {{Reader::ELEM_BLOCK, 0}, {Reader::SIDE_SET, 4}};
  for (const auto &[type, place] : types)
    for (int k = 0; k < reader->GetNumberOfObjects(type); ++k)
      reader->SetObjectStatus(type, k, 1);
  reader->Update();
  messages.check();
  for (const auto &[type, place] : types)
    for (int k = 0; k < reader->GetNumberOfObjects(type); ++k) {
      VtkBlock &block = take_block(
          vtkMultiBlockDataSet::SafeDownCast(reader->GetOutput()->GetBlock(place))->GetBlock(k),
          grid);
      block.is_side_set = type == Reader::SIDE_SET;
      block.number = reader->GetObjectId(type, k);
      if (const std::string name = reader->GetObjectName(type, k); name.rfind("Unnamed ", 0) != 0)
        block.name = name;
    }
}
} // namespace

void wgmg_read_with_vtk(const char *path, const VtkFormat format, VtkGrid &grid)
{
  try {
    const Messages messages;
    (format == VtkFormat::legacy ? read_legacy
     : format == VtkFormat::xml  ? read_xml
                                 : read_exodus)(path, messages, grid);
    messages.check();
  } catch (const std::runtime_error &error) {
    grid.error = *error.what() != '\0' ? error.what() : "it is damaged";
  }
}
} // namespace wgmg::internal
