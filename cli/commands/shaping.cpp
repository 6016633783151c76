// The commands that turn and mirror solids, and that make them from profiles.
#include <polychain/freeform.h>

#include "cli/commands/spatial_commands.h"
#include "cli/commands/subject.h"
#include "cli/number_lists.h"
#include "io/polyhedra/polyhedra_formats.h"

namespace polychain::cli {
namespace {

Number parse_one_number(const std::string& option, const std::string& word) {
  const Point numbers = parse_numbers(option, word);
  if (numbers.size() != 1) throw UsageError(option + ": expected one number");
  return numbers.front();
}

class RotatedCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("FILE", input_, "The solid to turn");
    parameters.argument("--degrees", degrees_, "Counter-clockwise, seen from the tip of the axis");
    parameters.word("--axis", axis_, "The axis through the origin, as in 1,1,0 (default: z)");
    parameters.output();
  }

  void run(Context& context) override {
    const Number degrees = parse_one_number("--degrees", degrees_);
    const Point axis = axis_.empty() ? Point() : parse_numbers("--axis", axis_);
    const Solid solid = context.read_operand(input_);
    context.write(axis.empty() ? solid.rotated(degrees) : solid.rotated(degrees, axis));
  }

 private:
  std::filesystem::path input_;
  std::string degrees_;
  std::string axis_;
};

class MirroredCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("FILE", input_, "The solid to mirror");
    parameters.argument("--normal", normal_, "The normal of the mirror, as in 1,0,0");
    parameters.word("--offset", offset_, "The mirror is where normal . x has this value");
    parameters.output();
  }

  void run(Context& context) override {
    const Point normal = parse_numbers("--normal", normal_);
    const Number offset = parse_one_number("--offset", offset_);
    context.write(context.read_operand(input_).mirrored(normal, offset));
  }

 private:
  std::filesystem::path input_;
  std::string normal_;
  std::string offset_ = "0";
};

class SweepCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("PROFILE", input_, "A 2D solid, such as a drawing");
    parameters.path("--path", path_, "A text file with one point of 3D on each line");
    parameters.flag("--closed", options_.closed, "Go on from the last point to the first");
    parameters.word("--up", up_, "Where the profile's y points at the start, as in 0,0,1");
    parameters.output();
  }

  void run(Context& context) override {
    if (!up_.empty()) options_.up = parse_numbers("--up", up_);
    Solid solid = context.read(input_);
    std::vector<Point> path;
    context.timed("read", [&] { path = read_points(path_, 3, context.settings().limits); });
    context.timed("evaluate", [&] { solid = sweep(solid, path, options_); });
    context.write(solid);
  }

 private:
  std::filesystem::path input_;
  std::filesystem::path path_;
  std::string up_;
  SweepOptions options_;
};

class LoftCommand : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.paths("PROFILES", inputs_, 2, "2D solids, from the lowest up");
    parameters.argument("--heights", heights_, "The z of each profile, as in 0,10,25");
    parameters.output();
  }

  void run(Context& context) override {
    const Point heights = parse_numbers("--heights", heights_);
    if (heights.size() != inputs_.size())
      throw UsageError("--heights: expected one for each profile");
    std::vector<Solid> profiles{context.read_operand(inputs_.front())};
    for (std::size_t i = 1; i < inputs_.size(); ++i)
      profiles.push_back(read_like(context, inputs_[i], profiles.front(), inputs_.front()));
    Solid solid = profiles.front();
    context.timed("evaluate", [&] { solid = loft(profiles, heights); });
    context.write(solid);
  }

 private:
  std::vector<std::filesystem::path> inputs_;
  std::string heights_;
};

}  // namespace

std::vector<CommandRow> shaping_commands() {
  return {
      {"rotated", "Turn a solid about any axis", make_command<RotatedCommand>},
      {"mirrored", "Reflect a solid in a plane", make_command<MirroredCommand>},
      {"sweep", "Move a profile along a path", make_command<SweepCommand>},
      {"loft", "Join profiles at several heights", make_command<LoftCommand>},
  };
}

}  // namespace polychain::cli
