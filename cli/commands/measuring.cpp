// The commands that cast rays, and that measure the distance between solids.
#include <cstdio>
#include <limits>
#include <optional>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <polychain/measuring.h>

#include "cli/commands/spatial_commands.h"
#include "cli/commands/subject.h"
#include "cli/number_lists.h"
#include "io/polyhedra/polyhedra_formats.h"

namespace polychain::cli {
namespace {

std::vector<double> listed(const std::array<double, 3>& vector) {
  return {vector.begin(), vector.end()};
}

class CastRayCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    subject_.declare(parameters);
    parameters.argument("--origin", origin_, "Where the ray starts, as in 0,0,10");
    parameters.argument("--direction", direction_, "Which way it goes, as in 0,0,-1");
  }

  void run(Context& context) override {
    const Point origin = parse_numbers("--origin", origin_);
    const Point direction = parse_numbers("--direction", direction_);
    const Solid solid = subject_.read(context);
    std::optional<RayHit> hit;
    context.timed("query", [&] { hit = cast_ray(solid, origin, direction); });
    tell(context, "distance", hit ? Report::Value(hit->distance) : nullptr);
    tell(context, "point", hit ? Report::Value(listed(hit->point)) : nullptr);
    tell(context, "normal", hit ? Report::Value(listed(hit->normal)) : nullptr);
  }

 private:
  Subject subject_;
  std::string origin_;
  std::string direction_;
};

class CastRaysCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    subject_.declare(parameters);
    parameters.path("--origins", origins_, "A text file with a point on each line, or one for all");
    parameters.path("--directions", directions_, "The same for the directions");
  }

  void run(Context& context) override {
    const Solid solid = subject_.read(context);
    std::vector<Point> origins;
    std::vector<Point> directions;
    context.timed("read", [&] {
      origins = read_points(origins_, 3, context.settings().limits);
      directions = read_points(directions_, 3, context.settings().limits);
    });
    std::vector<std::optional<RayHit>> hits;
    context.timed("query", [&] { hits = cast_rays(solid, origins, directions); });
    if (hits.empty()) context.warn("there are no rays");
    if (context.settings().json) return report(hits, context.report());
    for (const std::optional<RayHit>& hit : hits) {
      if (hit) {
        fmt::print("{} {} {}\n", hit->distance, fmt::join(hit->point, " "),
                   fmt::join(hit->normal, " "));
      } else {
        std::puts("inf nan nan nan nan nan nan");
      }
    }
  }

 private:
  /// JSON has null for what is not a number.
  static void report(const std::vector<std::optional<RayHit>>& hits, Report& report) {
    constexpr double null = std::numeric_limits<double>::quiet_NaN();
    std::vector<double> distances;
    std::vector<std::vector<double>> points;
    std::vector<std::vector<double>> normals;
    for (const std::optional<RayHit>& hit : hits) {
      const RayHit shown = hit.value_or(RayHit{null, {null, null, null}, {null, null, null}});
      distances.push_back(shown.distance);
      points.push_back(listed(shown.point));
      normals.push_back(listed(shown.normal));
    }
    report.set("distances", std::move(distances));
    report.set("points", std::move(points));
    report.set("normals", std::move(normals));
  }

  Subject subject_;
  std::filesystem::path origins_;
  std::filesystem::path directions_;
};

class DistanceCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("A", first_, "A solid of any dimension");
    parameters.path("B", second_, "Another one of that dimension");
    parameters.flag("--exact", is_exact_, "Give the square and the points as exact fractions");
  }

  void run(Context& context) override {
    const Solid a = context.read(first_);
    const Solid b = read_like(context, second_, a, first_);
    std::optional<Distance> gap;
    context.timed("query", [&] { gap = distance(a, b); });
    tell(context, "value", gap ? Report::Value(gap->value) : nullptr);
    tell(context, "squared", gap ? reported(gap->squared, is_exact_) : nullptr);
    tell(context, "point_a", gap ? reported(gap->point_a, is_exact_) : nullptr);
    tell(context, "point_b", gap ? reported(gap->point_b, is_exact_) : nullptr);
  }

 private:
  std::filesystem::path first_;
  std::filesystem::path second_;
  bool is_exact_ = false;
};

}  // namespace

std::vector<CommandRow> measuring_commands() {
  return {
      {"cast-ray", "Find where a ray first hits a solid", make_command<CastRayCommand>},
      {"cast-rays", "The same for many rays, from files", make_command<CastRaysCommand>},
      {"distance", "Find the least distance between two solids", make_command<DistanceCommand>},
  };
}

}  // namespace polychain::cli
