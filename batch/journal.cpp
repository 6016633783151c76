// A line of the journal has quoted fields: the output, the recipe (version and options), the input,
// the state of the output, and then each source and its state. An output is up to date if the line
// that would be written now equals the stored one. Lines are appended, and the last for an output
// counts.
#include "batch/journal.h"

#include <fstream>
#include <iomanip>
#include <sstream>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include "batch/plan.h"
#include "io/file.h"
#include "scad/interpret/parameters.h"
#include "scad/model.h"

namespace polychain {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t first_source = 4;

/// Everything other than files that the outputs of a run depend on.
std::string recipe_of(const BatchOptions& options) {
  const WriteOptions& writing = options.writing;
  const Camera& camera = writing.camera;
  std::string recipe =
      fmt::format("{} {} {} {} {}x{} {},{} {} {} {}", POLYCHAIN_VERSION,
                  static_cast<int>(options.space.strategy), writing.ascii, writing.cells,
                  camera.width, camera.height, camera.azimuth, camera.elevation,
                  static_cast<int>(options.holes), writing.tolerance, writing.strict);
  if (!writing.labels) recipe += " no labels";
  if (writing.crease_angle) recipe += fmt::format(" crease {}", *writing.crease_angle);
  if (writing.bodies != Bodies::One)
    recipe += fmt::format(" bodies {}", static_cast<int>(writing.bodies));
  if (writing.components) recipe += " components";
  const ScriptOptions& script = options.script;
  if (script.openscad) recipe += fmt::format(" openscad {}", static_cast<int>(*script.openscad));
  if (!script.confine.empty())
    recipe += fmt::format(" confine {:?}", identity_of(script.confine).native());
  return recipe;
}

/// Strings are escaped, so that the recipe stays on one line.
std::string script_recipe_of(const ScriptOptions& script) {
  std::vector<std::string> paths{
      script.parameter_file.empty() ? "" : identity_of(script.parameter_file).native()};
  for (const fs::path& folder : scad::library_folders()) paths.push_back(identity_of(folder));
  return fmt::format(" {} {} {} ", paths, script.definitions, scad::script::assignments_of(script));
}

std::vector<std::string> fields_of(const std::string& line) {
  std::istringstream stream(line);
  std::vector<std::string> fields;
  for (std::string field; stream >> std::quoted(field);) fields.push_back(field);
  return fields;
}

}  // namespace

std::string state_of(const fs::path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return "missing";
  // The time of the last change of status also shows a copy that kept an old time stamp.
  return fmt::format("{} {}.{:09} {}.{:09}", status.st_size, status.st_mtim.tv_sec,
                     status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

Journal::Journal(const fs::path& folder, const BatchOptions& options)
    : path_(folder / ".polychain-batch"),
      recipe_(recipe_of(options)),
      script_recipe_(script_recipe_of(options.script)) {
  require_writable(path_);
  std::ifstream file(path_);
  std::size_t count = 0;
  for (std::string line; std::getline(file, line); ++count) {
    const std::vector<std::string> fields = fields_of(line);
    if (fields.size() > first_source && !file.eof()) lines_[fields.front()] = line + '\n';
  }
  if (count == lines_.size()) return;
  std::vector<std::string> current;
  current.reserve(lines_.size());
  for (const auto& [output, line] : lines_) current.push_back(line);
  write_file(path_, current);
}

std::string Journal::line_for(const fs::path& input, const fs::path& output, const Sources& sources,
                              const std::string& parameter_set) const {
  const std::string recipe =
      is_script(input) ? fmt::format("{}{}{:?}", recipe_, script_recipe_, parameter_set) : recipe_;
  std::ostringstream line;
  line << identity_of(output) << ' ' << std::quoted(recipe) << ' ' << identity_of(input) << ' '
       << std::quoted(state_of(output));
  for (const auto& [path, state] : sources) line << ' ' << path << ' ' << std::quoted(state);
  line << " end\n";
  return line.str();
}

bool Journal::is_up_to_date(const fs::path& input, const fs::path& output,
                            const std::string& parameter_set) const {
  const auto known = lines_.find(identity_of(output));
  if (known == lines_.end()) return false;
  const std::vector<std::string> fields = fields_of(known->second);
  Sources now;
  for (std::size_t i = first_source; i + 1 < fields.size(); i += 2) {
    now[fields[i]] = state_of(fields[i]);
  }
  return known->second == line_for(input, output, now, parameter_set);
}

void Journal::add(const fs::path& input, const fs::path& output, const Sources& sources,
                  const std::string& parameter_set) {
  const std::string line = line_for(input, output, sources, parameter_set);
  const std::scoped_lock lock(mutex_);
  std::ofstream(path_, std::ios::app) << line;
}

}  // namespace polychain
