#include <polychain/space.h>

#include "gc/workspace.h"

namespace polychain {

Space::Space(const SpaceOptions& options) : workspace_(std::make_shared<Workspace>(options)) {}

const Space& Space::standard() {
  static const Space space;
  return space;
}

std::size_t Space::hyperplane_count(int dimension) const {
  std::size_t count = 0;
  workspace_->use([&] { count = workspace_->table(dimension).size(); });
  return count;
}

Statistics Space::statistics() const { return workspace_->statistics(); }

void Space::wait_for_collector() const { workspace_->collector().wait(); }

void Space::pause_collector() const { workspace_->collector().pause(); }

void Space::resume_collector() const { workspace_->collector().resume(); }

void Space::cancel_collector() const { workspace_->collector().cancel(); }

std::size_t Space::compact() const { return workspace_->compact(); }

}  // namespace polychain
