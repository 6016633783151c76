#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

namespace polychain {

class Workspace;

/// How an expression becomes a chain. Both ways give the same point set.
enum class Strategy {
  Auto,    ///< Divide space until the expression is trivial in each region.
  Direct,  ///< Multiply the chains out pair by pair, and let the collector remove empty cells.
};

struct SpaceOptions {
  Strategy strategy = Strategy::Auto;
};

/// How the candidate cells of a space were found empty or not, since the space was made.
struct Statistics {
  std::uint64_t settled_by_flags = 0;   ///< From the h-vectors alone.
  std::uint64_t settled_by_proofs = 0;  ///< By an exact proof that is cheaper than the exact LP.
  std::uint64_t settled_by_lp = 0;      ///< By CGAL's exact LP.
};

/// The home of solids that can be combined: one hyperplane table per dimension, and a collector.
/// Copies refer to the same space, which lives as long as any of them or of its solids.
/// All members may be called from any thread.
class Space {
 public:
  explicit Space(const SpaceOptions& options = {});

  /// The space that functions use when they are not given one.
  [[nodiscard]] static const Space& standard();

  /// The number of rows in the table of this dimension.
  [[nodiscard]] std::size_t hyperplane_count(int dimension) const;
  [[nodiscard]] Statistics statistics() const;

  friend bool operator==(const Space&, const Space&) = default;

 private:
  friend struct Access;
  std::shared_ptr<Workspace> workspace_;
};

/// Calls `work`, whose operations then use `count` threads instead of one per core.
/// \throws InputError unless `count` is between 1 and 1024.
void with_threads(int count, const std::function<void()>& work);

}  // namespace polychain
