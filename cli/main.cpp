// The command line: which commands there are, the options they share, and the exit status.
#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <span>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/command.h"
#include "cli/commands/polytope_commands.h"
#include "cli/commands/spatial_commands.h"
#include "cli/given_options.h"
#include "cli/gmp_memory.h"
#include "cli/option_values.h"
#include "io/file.h"
#include "store/sql/location.h"

namespace polychain::cli {
namespace {

constexpr int exit_failure = 1;
constexpr int exit_usage = 2;

constexpr std::array commands{
    CommandRow{"eval", "Evaluate a model, or convert a file to another format", eval_command},
    CommandRow{"union", "Unite solids", union_command},
    CommandRow{"intersection", "Intersect solids", intersection_command},
    CommandRow{"difference", "Subtract the other solids from the first", difference_command},
    CommandRow{"xor", "Keep what lies in an odd number of solids", xor_command},
    CommandRow{"complement", "Keep what lies outside a solid", complement_command},
    CommandRow{"info", "Show the dimension, volume and box of a solid", info_command},
    CommandRow{"check", "Tell whether a mesh is closed, oriented and free of crossings",
               check_command},
    CommandRow{"contains", "Tell whether points are inside, outside or on the boundary",
               contains_command},
    CommandRow{"topology", "Query or save the vertices, edges and faces of a solid",
               topology_command},
    CommandRow{"adjacency", "Write the graph of which solids share a face", adjacency_command},
    CommandRow{"batch", "Evaluate many models side by side", batch_command},
};

/// Leaves out the options that `words` do not need, since declaring them all would be a good part
/// of a short run.
class CommandLine : public Parameters {
 public:
  CommandLine(CLI::App& app, Settings& settings, std::span<char* const> words)
      : app_(app), settings_(settings), words_(words) {}

  void path(const std::string& name, std::filesystem::path& target,
            const std::string& help) override {
    const auto store = [&target](const std::string& word) { target = word; };
    app_.add_option_function<std::string>(name, store, help)
        ->required()
        ->type_name("PATH")
        ->check([](const std::string& word) { return word.empty() ? "the path is empty" : ""; });
  }

  void paths(const std::string& name, std::vector<std::filesystem::path>& target, int min_count,
             const std::string& help) override {
    const auto store = [&target](const std::vector<std::string>& words) {
      target.assign(words.begin(), words.end());
    };
    app_.add_option_function<std::vector<std::string>>(name, store, help)
        ->required()
        ->type_name("PATH")
        ->expected(min_count, -1);
  }

  void argument(const std::string& name, std::string& target, const std::string& help) override {
    app_.add_option(name, target, help)->required();
  }

  void arguments(const std::string& name, std::vector<std::string>& target,
                 const std::string& help) override {
    app_.add_option(name, target, help)->required();
  }

  void flag(const std::string& name, bool& target, const std::string& help) override {
    if (may_need(words_, name)) app_.add_flag(name, target, help);
  }

  void word(const std::string& name, std::string& target, const std::string& help) override {
    if (may_need(words_, name)) app_.add_option(name, target, help)->capture_default_str();
  }

  void choice(const std::string& name, std::string& target, const std::vector<std::string>& choices,
              const std::string& help) override {
    one_of(name, choices, help, [&target](const std::string& word) { target = word; });
  }

  void output() override {
    path("-o,--output", settings_.output, "The file to write; its extension picks the format");
    flag("--file-per-cell", settings_.writing.file_per_cell, "Write each cell to a numbered file");
    output_style();
  }

  void output_style() override {
    flag("--ascii", settings_.writing.ascii, "Write STL or PLY as text");
    flag("--cells", settings_.writing.cells, "Write disjoint convex cells as separate objects");
    one_of("--bodies", {"one", "labels", "parts"},
           "Write a body for each label, or each top-level part",
           [&bodies = settings_.writing.bodies](const std::string& word) {
             bodies = word == "labels"  ? Bodies::Labels
                      : word == "parts" ? Bodies::Parts
                                        : Bodies::One;
           });
    flag("--components", settings_.writing.components, "Write loose bodies as separate objects");
    parsed("--tolerance", "LENGTH", "Remove what is thinner than this, and simplify within it",
           [&writing = settings_.writing](const std::string& word) {
             return parse_tolerance(word, writing);
           });
    flag("--strict", settings_.writing.strict, "Fail, rather than warn, if a mesh is not sound");
    app_.add_flag_callback(
        "--no-labels", [&writing = settings_.writing] { writing.labels = false; },
        "Leave out labels and colours");
    parsed("--crease-angle", "DEGREES", "Write normals to glTF and OBJ, sharp beyond this angle",
           [&writing = settings_.writing](const std::string& word) {
             return parse_crease_angle(word, writing);
           });
    Camera& camera = settings_.writing.camera;
    parsed("--size", "WxH", "Pixels of a picture (default: 1200x900)",
           [&camera](const std::string& word) { return parse_size(word, camera); });
    parsed("--view", "AZIMUTH,ELEVATION", "Degrees that a picture is seen from (default: 30,30)",
           [&camera](const std::string& word) { return parse_angles(word, camera); });
  }

  void add_shared_options(const Command& command) {
    app_.add_option("--threads", settings_.threads, "Threads to use (default: one per core)")
        ->check(CLI::Range(1, 1024).description(""))
        ->type_name("N");
    one_of("--strategy", {"auto", "direct"}, "Choose a method (auto), or multiply chains (direct)",
           [&strategy = settings_.strategy](const std::string& word) {
             strategy = word == "direct" ? Strategy::Direct : Strategy::Auto;
           });
    one_of("--holes", {"none", "small", "all"}, "Which holes of a mesh to fill (default: small)",
           [&holes = settings_.holes](const std::string& word) {
             holes = word == "none" ? Holes::None : word == "all" ? Holes::All : Holes::Small;
           });
    flag("--json", settings_.json,
         command.has_many_jobs() ? "Add the volume and area to each JSON record"
                                 : "Print a report as one JSON object");
    if (!command.has_many_jobs()) {
      parsed("--keys", "KEY,...", "Like --json, but find and print only these keys",
             [&settings = settings_](const std::string& word) {
               return settings.json = parse_keys(word, settings.keys);
             });
    }
    ControlOptions& budget = settings_.budget;
    parsed("--timeout", "SECONDS", "Give up on a model after this time",
           [&budget](const std::string& word) { return parse_timeout(word, budget); });
    parsed("--max-memory", "SIZE", "Give up on a model that needs more, as in 500M or 4G",
           [&budget](const std::string& word) { return parse_memory(word, budget); });

    Limits& limits = settings_.limits;
    limit("nesting", limits.nesting, "Levels of nodes, lists or components");
    limit("fragments", limits.fragments, "Edges of one circle");
    limit("facets", limits.facets, "Facets of one input");
    limit("digits", limits.digits, "Digits of one number");
    limit("exponent", limits.exponent, "Decimal exponent of one number");
    limit("unpacked-bytes", limits.unpacked_bytes, "Unpacked size of a 3MF file");
    limit("recursion", limits.recursion, "Depth of a script's calls");
    limit("iterations", limits.iterations, "Rounds of one loop of a script");
    limit("steps", limits.steps, "Calls, rounds and list items of a script");
    limit("script-bytes", limits.script_bytes, "Size of a script's values and nodes");
    add_script_options(settings_.script);
  }

 private:
  void add_script_options(ScriptOptions& script) {
    const auto add = [&](const std::string& name, const std::string& form, const std::string& help,
                         const std::function<void(const std::string&)>& store) {
      const auto parse = [store](const std::string& word) {
        store(word);
        return !word.empty();
      };
      return parsed(name, form, help, parse);
    };
    const std::string usual_group = app_.option_defaults()->get_group();
    app_.option_defaults()->group("OpenSCAD models");
    CLI::Option* define =
        add("-D,--define", "NAME=EXPRESSION", "Replace the value of a variable; may be repeated",
            [&script](const std::string& word) { script.definitions.push_back(word); });
    if (define != nullptr) define->trigger_on_parse();
    add("-p,--parameter-file", "PATH", "The customizer's JSON file",
        [&script](const std::string& word) { script.parameter_file = word; });
    add("-P,--parameter-set", "NAME", "The set of that file to apply",
        [&script](const std::string& word) { script.parameter_set = word; });
    add("--confine", "DIR", "Let a model read only in this folder and the libraries",
        [&script](const std::string& word) { script.confine = word; });
    one_of("--openscad", {"2021", "latest"}, "The version of OpenSCAD to follow",
           [&script](const std::string& word) {
             script.openscad = word == "2021" ? OpenScad::V2021 : OpenScad::Latest;
           });
    app_.option_defaults()->group(usual_group);
  }

  /// An option whose word `parse` stores, or refuses. Null if it is left out.
  CLI::Option* parsed(const std::string& name, const std::string& form, const std::string& help,
                      const std::function<bool(const std::string&)>& parse) {
    if (!may_need(words_, name)) return nullptr;
    const auto store = [name, form, parse](const std::string& word) {
      if (parse(word)) return;
      throw CLI::ValidationError(name, "expected " + form + ", found " + word);
    };
    return app_.add_option_function<std::string>(name, store, help)->type_name(form);
  }

  void one_of(const std::string& name, const std::vector<std::string>& choices,
              const std::string& help, const std::function<void(const std::string&)>& store) {
    const auto parse = [choices, store](const std::string& word) {
      if (std::ranges::find(choices, word) == choices.end()) return false;
      store(word);
      return true;
    };
    CLI::Option* option = parsed(name, fmt::to_string(fmt::join(choices, "|")), help, parse);
    if (option != nullptr) option->required(!name.starts_with('-'));
  }

  void limit(const std::string& name, std::size_t& target, const std::string& help) {
    if (!may_need(words_, "--max-" + name)) return;
    const auto check = [](const std::string& word) {
      const bool is_count = !word.empty() && word.size() < 19 && word.front() != '0' &&
                            word.find_first_not_of("0123456789") == std::string::npos;
      return is_count ? "" : "expected a positive whole number, found " + word;
    };
    app_.add_option("--max-" + name, target, help)
        ->check(check)
        ->capture_default_str()
        ->type_name("N")
        ->group("Limits on input");
  }

  CLI::App& app_;
  Settings& settings_;
  std::span<char* const> words_;
};

/// Keeps the usual ways of stopping a program from leaving a partial file.
void handle_signals() {
  // With this ignored, a limit on file size fails the write instead.
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int signal : {SIGHUP, SIGINT, SIGPIPE, SIGTERM}) {
    if (std::signal(signal, end_after_writes) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

/// Ends the process without destroying the solids, which can take as long as making them.
[[noreturn]] void leave(int status) {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    std::perror("cannot write to standard output");
    status = exit_failure;
  }
  std::_Exit(status);
}

/// Returns only by an exception.
void run(Command& command, const Settings& settings) {
  const auto work = [&] {
    const Control control(command.has_many_jobs() ? ControlOptions{} : settings.budget);
    Context context(settings, control);
    control.run([&] { command.run(context); });
    if (!command.has_many_jobs()) context.finish();
    leave(EXIT_SUCCESS);
  };
  if (settings.threads == 0) return work();
  with_threads(settings.threads, work);
}

/// What is wrong with the first word that `app`, or a command under it, has left over.
std::string describe_extra(const CLI::App& app, const CLI::App& command) {
  const std::vector<std::string> words = app.remaining(true);
  if (words.empty()) return "there are too many arguments";
  const std::string& word = words.front();
  std::vector<std::string> choices;
  for (const CLI::App* choice : (app.remaining().empty() ? command : app).get_subcommands({}))
    choices.push_back(choice->get_name());
  if (word.starts_with('-')) {
    return fmt::format("unknown option '{}'{}", word,
                       choices.empty() ? "" : "; options come after the command");
  }
  if (choices.empty()) return fmt::format("unexpected argument '{}'", word);
  return fmt::format("unknown command '{}'; it must be one of {}", word, fmt::join(choices, " "));
}

std::string usage_message(const CLI::App* app, const CLI::Error& error) {
  const CLI::App* command = app;
  std::string name = app->get_name();
  while (!command->get_subcommands().empty()) {
    command = command->get_subcommands().front();
    name += " " + command->get_name();
  }
  const bool has_extras = dynamic_cast<const CLI::ExtrasError*>(&error) != nullptr;
  std::string message = has_extras ? describe_extra(*app, *command) : error.what();
  // The message may quote a URL, which may hold a password.
  if (message.find("://") != std::string::npos || mentions_password(message))
    message = "a URL is not expected in this place";
  return fmt::format("{}\nRun '{} --help' for more information.\n", message, name);
}

/// The command of this name, or if there is none, all of them for the help and the messages.
std::vector<CommandRow> commands_for(std::string_view name) {
  std::vector<CommandRow> rows(commands.begin(), commands.end());
  for (const CommandRow& row : polytope_operations()) rows.push_back(row);
  for (const CommandRow& row : polytope_queries()) rows.push_back(row);
  for (const CommandRow& row : shaping_commands()) rows.push_back(row);
  for (const CommandRow& row : measuring_commands()) rows.push_back(row);
  const auto named =
      std::ranges::find_if(rows, [&](const CommandRow& row) { return row.name == name; });
  return named != rows.end() ? std::vector{*named} : rows;
}

[[noreturn]] void parse_and_run(int argc, char** argv) {
  CLI::App app("Exact, parallel solid modelling", "polychain");
  app.set_version_flag("--version", "polychain " POLYCHAIN_VERSION);
  app.require_subcommand(0, 1);
  app.failure_message(usage_message);
  const std::span<char* const> words(argv, argc);
  Settings settings;
  std::vector<std::unique_ptr<Command>> instances;
  Command* chosen = nullptr;
  const auto add = [&](CLI::App& parent, const CommandRow& row) {
    Command* command = instances.emplace_back(row.make()).get();
    CLI::App* subcommand = parent.add_subcommand(row.name, row.summary);
    subcommand->callback([&chosen, command] { chosen = command; });
    subcommand->preparse_callback([subcommand, command, &settings, words](std::size_t) {
      CommandLine line(*subcommand, settings, words);
      command->declare(line);
      line.add_shared_options(*command);
    });
  };
  for (const CommandRow& row : commands_for(argc > 1 ? argv[1] : "")) add(app, row);
  CLI::App* store = app.add_subcommand("store", "Keep solids, complexes and cities in a database");
  store->preparse_callback([&](std::size_t) {
    for (const CommandRow& row : store_commands()) add(*store, row);
  });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    leave(app.exit(error) == 0 ? EXIT_SUCCESS : exit_usage);
  }
  if (chosen != nullptr) run(*chosen, settings);
  std::fputs(app.help().c_str(), stderr);
  leave(exit_usage);
}

}  // namespace
}  // namespace polychain::cli

int main(int argc, char** argv) {
  polychain::cli::handle_signals();
  polychain::cli::exit_when_gmp_runs_out(polychain::cli::exit_failure);
  try {
    polychain::cli::parse_and_run(argc, argv);
  } catch (const polychain::cli::UsageError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    polychain::cli::leave(polychain::cli::exit_usage);
  } catch (const std::bad_alloc&) {
    std::fputs("out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  polychain::cli::leave(polychain::cli::exit_failure);
}
