#include "mesh/import/msh_screen.h"

#include <climits>
#include <cmath>

namespace wgmg::internal
{
ScreenedMsh MshScreen::run()
{
  for (std::string name = in.begin_section(); !name.empty(); name = in.begin_section())
    section(name);
  if (stage == Stage::start)
    in.fail("the file has no $MeshFormat.\nSave the mesh from Gmsh in format 4.1 or 2.2.");
  if (stage != Stage::elements)
    in.fail("the file ends before $Elements.\n"
            "It is truncated, or the model was saved before it was meshed.");
  return std::move(out);
}

void MshScreen::section(const std::string &name)
{
  if (name == "MeshFormat" && stage == Stage::start)
    copy_section(Stage::format, name, [&] { format(); });
  else if (name == "Entities" && version == 4)
    copy_section(Stage::entities, name, [&] { entities(false); });
  else if (name == "PartitionedEntities" && version == 4)
    copy_section(Stage::partitions, name, [&] { partitions(); });
  else if (name == "Nodes" || name == "ParametricNodes")
    copy_section(Stage::nodes, "Nodes",
                 [&] { version == 4 ? nodes_4() : nodes_2(name != "Nodes"); });
  else if (name == "Elements")
    copy_section(Stage::elements, name, [&] { version == 4 ? elements_4() : elements_2(); });
  else if (name == "PhysicalNames")
    names();
  else {
    out.periodic = out.periodic || name == "Periodic";
    in.skip_section();
  }
}

void MshScreen::copy_section(const Stage next, const std::string &name,
                             const std::function<void()> &body)
{
  if (stage == Stage::start && next != Stage::format)
    in.damaged("$" + name + " comes before $MeshFormat");
  if (next <= stage || (next == Stage::elements && stage != Stage::nodes))
    in.damaged("$" + name + " comes twice, or out of order");
  stage = next;
  out.copy += "$" + name + "\n";
  body();
  in.end_section();
  out.copy += "\n$End" + name + "\n";
}

void MshScreen::format()
{
  const double number = in.real("the version of the format");
  if (number != 4.1 && !(number >= 2 && number <= 2.2))
    in.fail("this version of the MSH format is not read.\n"
            "Convert it to 4.1 or 2.2: gmsh FILE -save -format msh41 -o NEW.msh");
  version = static_cast<int>(number);
  const int binary = in.integer("0 for text or 1 for binary");
  const int width = in.integer("the size of a number");
  if (binary != 0 && (binary != 1 || (width != 8 && (width != 4 || version == 2))))
    in.damaged("the header gives an unknown type of file or size of number");
  in.end_line();
  if (binary == 1)
    in.switch_to_binary(version == 2 ? 4 : width);
  out.copy += version == 2 ? "2.2 1 8\n" : "4.1 1 8\n";
  put(1);
}

void MshScreen::names()
{
  for (int n = in.text_integer("the number of names"); n > 0; --n) {
    const int dim = dimension(in.text_integer("the dimension of a group"));
    const int number = group(in.text_integer("the number of a group"));
    const std::string_view line = in.rest_of_line();
    const std::size_t first = line.find('"');
    const std::size_t last = line.rfind('"');
    if (first == last)
      in.damaged("expected a name in double quotes");
    const std::string_view name = line.substr(first + 1, last - first - 1);
    if (out.names.try_emplace({dim, number}, name).first->second != name)
      in.damaged("group " + std::to_string(number) + " has two names");
  }
  in.end_section();
}

std::uint64_t MshScreen::new_node()
{
  const std::uint64_t tag = in.size("the tag of a node");
  if (!node_numbers.try_emplace(tag, node_numbers.size() + 1).second)
    in.damaged("node " + std::to_string(tag) + " is listed twice");
  return node_numbers.size();
}

std::uint64_t MshScreen::new_element(const std::uint64_t tag)
{
  out.element_tags.push_back(tag);
  return out.element_tags.size();
}

void MshScreen::coordinates()
{
  for (int d = 0; d < 3; ++d)
    if (!std::isfinite(put(in.real("a coordinate"))))
      in.damaged("a coordinate is not finite");
}

void MshScreen::skip_parameters(const int count)
{
  for (int i = 0; i < count; ++i)
    in.real("a parametric coordinate");
}

ElementType MshScreen::element_type(const int type)
{
  const std::optional<ElementType> known = types(type);
  if (!known)
    in.fail("elements of type " + std::to_string(type) +
            " are not read.\nUse triangles, quadrilaterals, tetrahedra, pyramids, prisms or "
            "hexahedra.");
  return *known;
}

int MshScreen::dimension(const int dim) const
{
  if (dim < 0 || dim > 3)
    in.damaged("there is no dimension " + std::to_string(dim));
  return dim;
}

/// The sign of a group's number only tells an orientation.
int MshScreen::group(const int number) const
{
  if (number == INT_MIN)
    in.damaged("the number of a group is out of range");
  return std::abs(number);
}
} // namespace wgmg::internal
