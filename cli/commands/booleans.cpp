// union, intersection, difference, xor and complement.
#include <functional>

#include "cli/commands/labels.h"
#include "cli/commands/subject.h"

namespace polychain::cli {
namespace {

/// Combines its operands from left to right.
template <class Operation>
class Boolean : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.paths("FILES", inputs_, 2, "The operands, in any formats that can be read");
    labels_.declare(parameters);
    parameters.output();
  }

  void run(Context& context) override {
    labels_.parse(inputs_.size());
    Solid result = labels_.apply(0, context.read_operand(inputs_.front()));
    for (std::size_t i = 1; i < inputs_.size(); ++i) {
      const Solid operand = read_like(context, inputs_[i], result, inputs_.front());
      result = Operation()(result, labels_.apply(i, operand));
    }
    context.write(result);
  }

 private:
  std::vector<std::filesystem::path> inputs_;
  OperandLabels labels_;
};

class Complement : public Command {
 public:
  void declare(Parameters& parameters) override {
    parameters.path("FILE", input_, "The operand, in any format that can be read");
    parameters.output();
  }

  void run(Context& context) override { context.write(~context.read_operand(input_)); }

 private:
  std::filesystem::path input_;
};

}  // namespace

std::unique_ptr<Command> union_command() { return std::make_unique<Boolean<std::bit_or<>>>(); }

std::unique_ptr<Command> intersection_command() {
  return std::make_unique<Boolean<std::bit_and<>>>();
}

std::unique_ptr<Command> difference_command() { return std::make_unique<Boolean<std::minus<>>>(); }

std::unique_ptr<Command> xor_command() { return std::make_unique<Boolean<std::bit_xor<>>>(); }

std::unique_ptr<Command> complement_command() { return std::make_unique<Complement>(); }

}  // namespace polychain::cli
