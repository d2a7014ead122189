#include "io/output/result_directory.h"
#include "io/output/whole_file.h"

#include <wgmg/base/errors.h>
#include <wgmg/io/vtu.h>

#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <gmock/gmock.h>

#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

#include <filesystem>
#include <fstream>
#include <numeric>
#include <random>
#include <set>

namespace wgmg::internal
{
namespace
{
namespace fs = std::filesystem;
using boost::property_tree::ptree;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Gives each test an empty folder that all ranks share.
class Results : public testing::Test
{
protected:
  explicit Results(const Communicator &comm = Communicator()) : comm(comm)
  {
    folder = fs::temp_directory_path() /
             ("wgmg-results-" + std::to_string(comm.total(comm.rank() == 0 ? getpid() : 0)));
    comm.together([&] { fs::create_directories(folder); });
  }

  void TearDown() override
  {
    MPI_Barrier(comm.get());
    if (comm.rank() == 0)
      fs::remove_all(folder);
  }

  void put(const std::string &name, const std::string &text) const
  {
    std::ofstream(folder / name) << text;
  }

  std::string get(const std::string &name) const
  {
    std::ostringstream text;
    text << std::ifstream(folder / name).rdbuf();
    return text.str();
  }

  ptree xml(const std::string &name, const std::string &part) const
  {
    ptree tree;
    read_xml(folder / name, tree, boost::property_tree::xml_parser::trim_whitespace);
    return tree.get_child("VTKFile." + part);
  }

  /// The array `name` in the part `group` of a VTU file.
  template <typename Number>
  std::vector<Number> array(const std::string &file, const std::string &group,
                            const std::string &name) const
  {
    using namespace boost::archive::iterators;
    using Decoder = transform_width<binary_from_base64<std::string::iterator>, 8, 6>;
    std::string text;
    for (const auto &[tag, element] : xml(file, "UnstructuredGrid.Piece." + group))
      if (element.get("<xmlattr>.Name", "") == name)
        text = element.data();
    text.erase(std::remove(text.begin(), text.end(), '\n'), text.end());
    std::replace(text.begin(), text.end(), '=', 'A');
    const std::string bytes(Decoder(text.begin()), Decoder(text.end()));
    const auto header = [&](const std::size_t k) {
      std::uint64_t number = 0;
      bytes.copy(reinterpret_cast<char *>(&number), 8, 8 * k);
      return number;
    };
    const std::size_t n_blocks = header(0);
    std::vector<Number> values(
        n_blocks == 0 ? 0 : ((n_blocks - 1) * header(1) + header(2)) / sizeof(Number));
    std::size_t at = (8 * (3 + n_blocks) + 2) / 3 * 3; // the header is padded by itself
    for (std::size_t k = 0; k < n_blocks; at += header(3 + k++)) {
      uLongf size = header(k + 1 < n_blocks ? 1 : 2);
      EXPECT_EQ(uncompress(reinterpret_cast<Bytef *>(values.data()) + k * header(1), &size,
                           reinterpret_cast<const Bytef *>(&bytes[at]), header(3 + k)),
                Z_OK);
    }
    return values;
  }

  std::set<std::string> names() const
  {
    std::set<std::string> result;
    for (const fs::directory_entry &entry : fs::directory_iterator(folder))
      result.insert(entry.path().filename());
    return result;
  }

  Communicator comm;
  fs::path folder;
};

class ParallelResults : public Results
{
protected:
  ParallelResults() : Results(Communicator(MPI_COMM_WORLD)) {}
};

/// Makes writes fail as on a full disk.
class FileSizeLimit
{
public:
  explicit FileSizeLimit(const rlim_t bytes)
  {
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit limit{std::min(bytes, before.rlim_cur), before.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FileSizeLimit() { setrlimit(RLIMIT_FSIZE, &before); }

private:
  rlimit before{};
};

/// Random numbers on quadrilaterals of two pieces each.
Samples random_samples(const std::size_t n_cells)
{
  std::mt19937 random(n_cells);
  const auto numbers = [&](const std::size_t count) {
    std::vector<double> values(count);
    for (double &value : values)
      value = std::normal_distribution<double>()(random);
    return values;
  };
  Samples samples;
  samples.kind = CellKind::hypercube;
  samples.points_per_cell = 6;
  samples.pieces = {0, 1, 3, 4, 1, 2, 4, 5};
  samples.positions = numbers(18 * n_cells);
  samples.solution = numbers(6 * n_cells);
  samples.flux = numbers(18 * n_cells);
  samples.coefficient = numbers(n_cells);
  samples.estimate = numbers(n_cells);
  samples.material.resize(n_cells);
  std::iota(samples.material.begin(), samples.material.end(), 5'000'000'000);
  return samples;
}

TEST_F(Results, VtuHoldsEveryBitOfTheSamples)
{
  // All three paddings of Base64 occur, and the last size fills the buffer several times.
  for (const std::size_t n_cells : {0, 1, 2, 3, 13000}) {
    const Samples samples = random_samples(n_cells);
    write_vtu(folder / "a.vtu", samples);
    EXPECT_EQ(array<double>("a.vtu", "Points", "position"), samples.positions);
    EXPECT_EQ(array<double>("a.vtu", "PointData", "solution"), samples.solution);
    EXPECT_EQ(array<double>("a.vtu", "PointData", "flux"), samples.flux);
    const auto material = array<std::int64_t>("a.vtu", "CellData", "material");
    ASSERT_EQ(material.size(), 2 * n_cells);
    for (std::size_t piece = 0; piece < material.size(); ++piece)
      ASSERT_EQ(material[piece], samples.material[piece / 2]);
  }
}

TEST_F(Results, VtuWalksAroundEachQuadrilateral)
{
  write_vtu(folder / "a.vtu", random_samples(2));
  EXPECT_THAT(array<std::int32_t>("a.vtu", "Cells", "connectivity"),
              ElementsAre(0, 1, 4, 3, 1, 2, 5, 4, 6, 7, 10, 9, 7, 8, 11, 10));
  EXPECT_THAT(array<std::int32_t>("a.vtu", "Cells", "offsets"), ElementsAre(4, 8, 12, 16));
  EXPECT_THAT(array<std::uint8_t>("a.vtu", "Cells", "types"), ElementsAre(9, 9, 9, 9));
}

TEST_F(Results, VtuRefusesArraysThatDoNotFit)
{
  Samples samples = random_samples(2);
  samples.flux.pop_back();
  EXPECT_THAT([&] { write_vtu(folder / "a.vtu", samples); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("flux")));
  EXPECT_TRUE(names().empty());
}

TEST_F(Results, AFileIsUnseenUntilItIsWhole)
{
  put("a.txt", "old");
  WholeFile file(folder / "a.txt");
  file.append("new");
  EXPECT_EQ(get("a.txt"), "old");
  file.commit();
  EXPECT_EQ(get("a.txt"), "new");
  EXPECT_THAT(names(), ElementsAre("a.txt"));
}

TEST_F(Results, ARerunRemovesOurFilesAndNoOthers)
{
  ResultDirectory first(folder, "set Dimension = 2\n", comm);
  for (const unsigned int cycle : {0, 1, 12345})
    first.write_fields(cycle, random_samples(1));
  first.write_matrix_market("system", 1, 1, 1, {{0, 0, 2.}});
  first.write_vector("rhs", 1, {1.});
  first.write_report({});
  first.write_log("text");
  EXPECT_EQ(names().size(), 13);
  EXPECT_EQ(xml("solution.pvd", "Collection").size(), 3);

  const WholeFile left_by_a_kill(folder / "solution-0002.vtu");
  fs::copy(folder / "solution-0001.vtu", folder / "solution-notes.vtu");
  fs::copy(folder / "solution-0001.vtu", folder / "solution-0001.vtu.bak");
  put("solution-0007.vtu", "from another program");
  put(".hidden", "");
  const ResultDirectory second(folder, "set Dimension = 3\n", comm);
  EXPECT_THAT(names(), ElementsAre(".hidden", "parameters.prm", "solution-0001.vtu.bak",
                                   "solution-0007.vtu", "solution-notes.vtu"));
  EXPECT_THAT(get("parameters.prm"), EndsWith("\nset Dimension = 3\n"));
}

TEST_F(Results, ALinkIsReplacedAndItsTargetKept)
{
  put("notes.txt", "mine");
  const ResultDirectory results(folder, "", comm);
  fs::create_symlink("notes.txt", folder / "log.txt");
  results.write_log("log");
  EXPECT_EQ(get("notes.txt"), "mine");
}

TEST_F(Results, CheckTouchesNothingAndRefusesWhatCannotBeAFolder)
{
  put("file", "");
  fs::create_symlink("nowhere", folder / "dangling");
  ResultDirectory::check(folder / "new" / "deep", {}, comm);
  for (const std::string &name : {std::string("file"), std::string("file/below"),
                                  std::string("dangling"), std::string(5000, 'x')})
    EXPECT_THAT([&] { ResultDirectory::check(folder / name, {}, comm); },
                ThrowsMessage<InputError>(HasSubstr("Output directory")));
  EXPECT_THROW(ResultDirectory::check("", {}, comm), InputError);
  EXPECT_THAT(names(), ElementsAre("dangling", "file"));

  fs::create_directory(folder / "summary.json");
  EXPECT_THROW(ResultDirectory::check(folder, {}, comm), InputError);
}

TEST_F(Results, CheckGuardsInputsButLetsOurParametersRunAgain)
{
  for (const char *const name : {"case.prm", "log.txt", "parameters.prm"})
    put(name, "typed by hand");
  fs::create_symlink("log.txt", folder / "table.dat");
  ResultDirectory::check(folder, {folder / "case.prm"}, comm);
  ResultDirectory::check(folder / "below", {folder / "log.txt"}, comm);
  for (const char *const name : {"log.txt", "table.dat", "parameters.prm"})
    EXPECT_THAT([&] { ResultDirectory::check(folder / "new" / "..", {folder / name}, comm); },
                ThrowsMessage<InputError>(HasSubstr(name)));

  const ResultDirectory results(folder, "", comm);
  EXPECT_NO_THROW(ResultDirectory::check(folder, {folder / "parameters.prm"}, comm));
}

TEST_F(ParallelResults, FieldsListTheRanksThatHaveCells)
{
  // Rank 0 has no cells unless it is alone, and only the last rank has a tensor.
  Samples samples = comm.rank() == 0 && comm.size() > 1 ? Samples() : random_samples(1);
  if (comm.rank() == comm.size() - 1) {
    samples.coefficient_components = 9;
    samples.coefficient.assign(9, 1.);
  }
  ResultDirectory(folder, "", comm).write_fields(3, samples);

  std::vector<std::string> files{
      xml("solution.pvd", "Collection").get<std::string>("DataSet.<xmlattr>.file")};
  if (comm.size() > 1) {
    const ptree grid = xml(files[0], "PUnstructuredGrid");
    files.clear();
    for (const auto &[tag, element] : grid)
      if (tag == "Piece")
        files.push_back(element.get<std::string>("<xmlattr>.Source"));
  }
  EXPECT_EQ(files.size(), std::max(comm.size() - 1, 1));
  for (const std::string &file : files)
    EXPECT_EQ(array<double>(file, "CellData", "coefficient").size(), 18);
}

TEST_F(ParallelResults, APvtuFileFindsItsPiecesUnderAnyName)
{
  for (const std::string name : {"u.pvtu", "k=0.5", "<\"a\" & b>.pvtu"}) {
    write_pvtu(folder / name, random_samples(comm.rank() + 1), comm.get());
    std::size_t n_pieces = 0;
    for (const auto &[tag, element] : xml(name, "PUnstructuredGrid"))
      if (tag == "Piece") {
        const auto piece = element.get<std::string>("<xmlattr>.Source");
        EXPECT_EQ(array<double>(piece, "PointData", "flux"), random_samples(++n_pieces).flux);
      }
    EXPECT_EQ(n_pieces, comm.size());
  }
  EXPECT_THAT(names(), testing::IsSupersetOf({"u.0000.vtu", "k=0.5.0000.vtu"}));
}

TEST_F(ParallelResults, MatrixMarketFilesFollowTheRanks)
{
  const ResultDirectory results(folder, "", comm);
  const GlobalIndex rank = comm.rank(), size = comm.size();
  results.write_matrix_market("system", 0, size, 9, {{rank, 8, 0.1 + 0.2}});
  results.write_vector("rhs", 0, std::vector<double>(rank, double(rank)));

  std::string matrix = std::to_string(size) + " 9 " + std::to_string(size) + "\n";
  std::string vector = std::to_string(size * (size - 1) / 2) + " 1\n";
  for (GlobalIndex r = 0; r < size; ++r) {
    matrix += std::to_string(r + 1) + " 9 0.30000000000000004\n";
    for (GlobalIndex i = 0; i < r; ++i)
      vector += std::to_string(r) + "\n";
  }
  EXPECT_EQ(get("system-0000.mtx"),
            "%%MatrixMarket matrix coordinate real general\n% Written by wgmg\n" + matrix);
  EXPECT_EQ(get("rhs-0000.mtx"),
            "%%MatrixMarket matrix array real general\n% Written by wgmg\n" + vector);
}

TEST_F(ParallelResults, AFailedWriteIsToldToAllAndSparesFinishedFiles)
{
  ResultDirectory results(folder, "", comm);
  results.write_fields(0, random_samples(1));
  results.write_report({});
  const std::string collection = get("solution.pvd"), summary = get("summary.json");
  const auto fails_with = [](const std::string &file) {
    return ThrowsMessage<std::runtime_error>(
        testing::AllOf(HasSubstr(file), HasSubstr(std::strerror(EFBIG))));
  };
  RunReport report;
  report.cycles.resize(1000);
  {
    const FileSizeLimit limit(comm.rank() == comm.size() - 1 ? 10000 : RLIM_INFINITY);
    EXPECT_THAT([&] { results.write_fields(1, random_samples(100)); }, fails_with("solution-0001"));
    EXPECT_THAT([&] { results.write_vector("rhs", 1, std::vector(9000, 1.)); }, fails_with("rhs"));
  }
  {
    const FileSizeLimit limit(100000);
    EXPECT_THAT([&] { results.write_report(report); }, fails_with("summary.json"));
  }
  EXPECT_EQ(get("solution.pvd"), collection);
  EXPECT_EQ(get("summary.json"), summary);
  for (const std::string &name : names())
    EXPECT_FALSE(WholeFile::is_temporary(name) || name == "rhs-0001.mtx") << name;
}
} // namespace
} // namespace wgmg::internal
