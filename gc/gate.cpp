#include "gc/gate.h"

#include <chrono>

namespace polychain {

void Gate::shared(const std::function<void()>& work) {
  struct Reader {
    explicit Reader(Gate& entered) : gate(entered) {
      std::unique_lock lock(gate.mutex_);
      gate.changed_.wait(lock, [&] { return !gate.is_barred_; });
      ++gate.readers_;
    }
    ~Reader() {
      const std::scoped_lock lock(gate.mutex_);
      if (--gate.readers_ == 0) gate.changed_.notify_all();
    }
    Gate& gate;
  };
  const Reader reader(*this);
  work();
}

void Gate::exclusive(const std::function<void()>& work) {
  using std::chrono::milliseconds;
  const std::scoped_lock one_writer(writer_mutex_);
  std::unique_lock lock(mutex_);
  const auto is_free = [&] { return readers_ == 0; };
  for (milliseconds patience(1); !is_free(); patience *= 2) {
    is_barred_ = true;
    changed_.wait_for(lock, patience, is_free);
    is_barred_ = false;
    changed_.notify_all();
    changed_.wait_for(lock, patience, is_free);
  }
  work();  // The mutex keeps the readers out.
}

}  // namespace polychain
