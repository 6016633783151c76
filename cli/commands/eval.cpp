#include <mutex>
#include <set>

#include "cli/command.h"
#include "cli/commands/labels.h"
#include "io/file.h"
#include "scad/model.h"

namespace polychain::cli {
namespace {

/// A path as one word of a Makefile.
std::string make_word(const std::filesystem::path& path) {
  std::string word;
  for (const char c : path.native()) {
    // Make has no way to escape these, and would run what follows them.
    if (std::string_view("\n\r\t;=|\\()").find(c) != std::string_view::npos) {
      word += '?';  // A wildcard, which Make matches to the file.
      continue;
    }
    if (std::string_view(" #:%*?[").find(c) != std::string_view::npos) word += '\\';
    word.append(c == '$' ? 2 : 1, c);
  }
  return word;
}

class Eval : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("IN", input_, "The model, mesh or chain to read");
    labels_.declare(parameters);
    parameters.output();
    parameters.word("-d,--dependencies", rule_file_,
                    "Write a Makefile rule that lists the files read");
  }

  void run(Context& context) override {
    labels_.parse(1);
    if (!rule_file_.empty()) require_writable(rule_file_);
    ReadOptions options = context.reading();
    options.on_import = [this](const std::filesystem::path& path) {
      const std::scoped_lock lock(mutex_);
      imports_.insert(path);
    };
    const std::filesystem::path& output = context.settings().output;
    if (is_script_export(output)) {
      context.timed("read", [&] { export_script(input_, output, options); });
    } else {
      context.write(labels_.apply(0, context.read_to_write(input_, options)));
    }
    if (!rule_file_.empty()) write_rule(output);
  }

 private:
  void write_rule(const std::filesystem::path& output) const {
    std::string rule = make_word(output) + ": \\\n\t" + make_word(input_);
    for (const std::filesystem::path& path : imports_) {
      if (std::error_code absent; exists(path, absent)) rule += " \\\n\t" + make_word(path);
    }
    rule += '\n';
    write_file(rule_file_, {&rule, 1});
  }

  std::filesystem::path input_;
  OperandLabels labels_;
  std::string rule_file_;
  std::mutex mutex_;
  std::set<std::filesystem::path> imports_;
};

}  // namespace

std::unique_ptr<Command> eval_command() { return std::make_unique<Eval>(); }

}  // namespace polychain::cli
