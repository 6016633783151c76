#pragma once

#include <cstdio>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

#include <polychain/control.h>

namespace polychain::cli {

/// Shows on standard error how far a control's work is, once that has taken half a second.
/// It does nothing, and starts no thread, unless standard error is a terminal.
class ProgressBar {
 public:
  explicit ProgressBar(Control control);

  /// Shows the bar for a phase of the work, during its lifetime.
  class Phase {
   public:
    Phase(ProgressBar& bar, const std::string& name) : bar_(bar), outer_(bar.exchange(name)) {}
    Phase(const Phase&) = delete;
    Phase& operator=(const Phase&) = delete;
    ~Phase() { bar_.exchange(std::move(outer_)); }

   private:
    ProgressBar& bar_;
    std::string outer_;
  };

  /// Prints a line, with the bar out of its way.
  void print(std::FILE* stream, const std::string& line);

 private:
  std::string exchange(std::string phase);
  void redraw_until(const std::stop_token& stop);
  void erase();

  Control control_;
  std::mutex mutex_;
  std::string phase_;  // Empty between phases.
  bool is_drawn_ = false;
  std::jthread thread_;
};

}  // namespace polychain::cli
