#include "solver/planning/survey.h"

#include <gtest/gtest.h>

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
/// A smooth problem on a mesh from a generator.
Survey plain_survey(const bool is_refined = false, const double difficult_share = 0)
{
  Survey survey;
  survey.difficult_cells = [=](double) { return Survey::Cells{{}, difficult_share, 1000}; };
  survey.slivers = [](double) { return Survey::Cells{}; };
  survey.splits_vertices = [](const SolverPlan &) { return false; };
  survey.history = [=] { return std::pair(std::make_shared<const Ancestry>(), is_refined); };
  return survey;
}

std::string choices_for(const Survey &survey, const SolverSettings &settings = {})
{
  std::string text;
  for (const auto &[key, name] : describe(plan_for(survey, settings, {})))
    text += (text.empty() ? "" : ", ") + name;
  return text;
}
} // namespace

TEST(Planner, LeavesVertexSpacesOfUnrefinedMeshesToTrilinos)
{
  Survey survey = plain_survey();
  EXPECT_EQ(choices_for(survey), "multiplicative, Gauss-Seidel, split, ML");
  survey.jump = survey.contrast = 1e4;
  EXPECT_EQ(choices_for(survey), "multiplicative, Gauss-Seidel, split, ML");
}

TEST(Planner, TakesOurCyclesOnRefinedMeshes)
{
  Survey survey = plain_survey(true);
  EXPECT_EQ(choices_for(survey), "multiplicative, Gauss-Seidel, split, geometric");
  survey.jump = 100;
  EXPECT_EQ(choices_for(survey), "multiplicative, Gauss-Seidel, split, classical");
  survey.jump = 1;
  survey.has_simplices = false;
  survey.skewed_share = 0.5;
  EXPECT_EQ(choices_for(survey), "multiplicative, Gauss-Seidel, split, classical");
}

TEST(Planner, TreatsStretchedCellsByTheirShapeAndDegree)
{
  Survey survey = plain_survey(false, 1);
  survey.stretched_share = 1;
  EXPECT_EQ(choices_for(survey), "additive, diagonal, two-point, classical");
  survey.distortion = 50;
  EXPECT_EQ(choices_for(survey), "additive, none, faces, classical");
  survey.face_size = 2;
  EXPECT_EQ(choices_for(survey), "multiplicative, lines, split, classical");
}

TEST(Planner, KeepsWhatTheUserNamed)
{
  Survey survey = plain_survey(true, 1);
  survey.stretched_share = 1;
  SolverSettings settings;
  settings.smoother = "Jacobi";
  settings.auxiliary_space = AuxiliarySpaceKind::conforming;
  settings.auxiliary_solver = "MueLu";
  EXPECT_EQ(choices_for(survey, settings), "multiplicative, Jacobi, conforming, MueLu");
}
