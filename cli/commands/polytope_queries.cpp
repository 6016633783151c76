// The commands that answer one question about a solid of any dimension, and measure nothing else.
#include <cstdio>
#include <optional>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <polychain/polytopes.h>
#include <polychain/queries.h>

#include "cli/commands/polytope_commands.h"
#include "cli/commands/subject.h"
#include "cli/number_lists.h"

namespace polychain::cli {
namespace {

/// Reports facts about a Subject, each of which is null if the solid is empty.
class PolytopeQuery : public Command {
 public:
  void declare(Parameters& parameters) override { subject_.declare(parameters); }

 protected:
  /// Returns `query(solid)`.
  template <class Query>
  auto ask(Context& context, const Query& query) const {
    const Solid solid = subject_.read(context);
    std::optional<decltype(query(solid))> answer;
    context.timed("query", [&] { answer.emplace(query(solid)); });
    return std::move(*answer);
  }

 private:
  Subject subject_;
};

/// A query with exact numbers for an answer.
class ExactQuery : public PolytopeQuery {
 public:
  void declare(Parameters& parameters) override {
    PolytopeQuery::declare(parameters);
    parameters.flag("--exact", is_exact_, "Give the numbers as exact fractions");
  }

 protected:
  template <class Exact>
  [[nodiscard]] Report::Value value_of(const Exact& value) const {
    return reported(value, is_exact_);
  }

 private:
  bool is_exact_ = false;
};

class MaximizeCommand : public ExactQuery {
 public:
  void declare(Parameters& parameters) override {
    ExactQuery::declare(parameters);
    parameters.argument("--objective", objective_, "The factor of each coordinate, as in 1,0,-1/2");
  }

  void run(Context& context) override {
    const Point objective = parse_numbers("--objective", objective_);
    const auto best = ask(context, [&](const Solid& solid) { return maximize(solid, objective); });
    tell(context, "value", best ? value_of(best->value) : nullptr);
    tell(context, "point", best ? value_of(best->point) : nullptr);
  }

 private:
  std::string objective_;
};

class NearestPointCommand : public ExactQuery {
 public:
  void declare(Parameters& parameters) override {
    ExactQuery::declare(parameters);
    parameters.argument("--point", point_, "The point to start from, as in 1,0,-1/2");
  }

  void run(Context& context) override {
    const Point from = parse_numbers("--point", point_);
    const auto point = ask(context, [&](const Solid& solid) { return nearest_point(solid, from); });
    tell(context, "point", point ? value_of(*point) : nullptr);
  }

 private:
  std::string point_;
};

class DeepestBallCommand : public ExactQuery {
 public:
  void run(Context& context) override {
    const std::optional<Ball> ball = ask(context, deepest_ball);
    tell(context, "center", ball ? value_of(ball->center) : nullptr);
    tell(context, "radius", ball ? value_of(ball->radius) : nullptr);
  }
};

class UniformSamplesCommand : public PolytopeQuery {
 public:
  void declare(Parameters& parameters) override {
    PolytopeQuery::declare(parameters);
    parameters.argument("--count", count_, "How many points to draw");
    parameters.word("--seed", seed_, "The same seed gives the same points");
  }

  void run(Context& context) override {
    const std::uint64_t count = parse_count("--count", count_);
    const std::uint64_t seed = parse_count("--seed", seed_);
    std::vector<std::vector<double>> points;
    for (const Point& point :
         ask(context, [&](const Solid& solid) { return uniform_samples(solid, count, seed); })) {
      points.push_back(rounded(point));
    }
    if (context.settings().json) return context.report().set("points", std::move(points));
    for (const std::vector<double>& point : points) fmt::print("{}\n", fmt::join(point, " "));
  }

 private:
  std::string count_;
  std::string seed_ = "0";
};

class EstimateVolumeCommand : public PolytopeQuery {
 public:
  void declare(Parameters& parameters) override {
    PolytopeQuery::declare(parameters);
    parameters.word("--relative-error", error_,
                    "The standard error to reach, as a share of the volume");
    parameters.word("--seed", seed_, "The same seed gives the same estimate");
  }

  void run(Context& context) override {
    const EstimateOptions options{parse_share("--relative-error", error_),
                                  parse_count("--seed", seed_)};
    const VolumeEstimate estimate =
        ask(context, [&](const Solid& solid) { return estimate_volume(solid, options); });
    tell(context, "estimated_volume", estimate.value);
    tell(context, "standard_error", estimate.standard_error);
  }

 private:
  std::string error_ = fmt::to_string(EstimateOptions().relative_error);
  std::string seed_ = "0";
};

class IsSubsetCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("PART", part_, "The solid that may lie in the other");
    parameters.path("WHOLE", whole_, "The solid that may hold it");
  }

  void run(Context& context) override {
    const Solid part = context.read(part_);
    const Solid whole = read_like(context, whole_, part, part_);
    bool answer = false;
    context.timed("query", [&] { answer = is_subset(part, whole); });
    context.report().set("is_subset", answer);
    if (!context.settings().json) std::puts(answer ? "yes" : "no");
  }

 private:
  std::filesystem::path part_;
  std::filesystem::path whole_;
};

}  // namespace

std::vector<CommandRow> polytope_queries() {
  return {
      {"is-subset", "Tell whether one solid lies in another", make_command<IsSubsetCommand>},
      {"maximize", "Find the greatest value of a linear function on a solid",
       make_command<MaximizeCommand>},
      {"nearest-point", "Find the point of a solid that is nearest to another",
       make_command<NearestPointCommand>},
      {"deepest-ball", "Find a large ball in a solid", make_command<DeepestBallCommand>},
      {"uniform-samples", "Draw random points of a solid", make_command<UniformSamplesCommand>},
      {"estimate-volume", "Estimate a volume that is out of reach, with its error",
       make_command<EstimateVolumeCommand>},
  };
}

}  // namespace polychain::cli
