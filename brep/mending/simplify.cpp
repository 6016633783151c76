// Edge collapses under a bound on the distance, in the manner of Cohen, Manocha and Olano,
// "Simplifying Polygonal Models Using Successive Mappings", 1997: the old and the new fan are seen
// along one direction, and their greatest distance is added to the drift. No vertex moves; one that
// goes is merged into a neighbour. The allowed drift grows in stages, so cheap edits come first.
#include "brep/mending/simplify.h"

#include <algorithm>

#include "brep/mending/moves.h"
#include "brep/mending/proximity.h"

namespace polychain {
namespace {

class Simplifier {
 public:
  Simplifier(EditableMesh& mesh, FaultLedger& ledger,
             const std::function<bool(const Vec3&)>& is_pinned)
      : mesh_(mesh),
        ledger_(ledger),
        is_pinned_(is_pinned),
        tolerance_(mesh.allowance().tolerance) {}

  void run() {
    for (const double share : {1.0 / 16, 1.0 / 4, 1.0}) {
      limit_ = share * tolerance_;
      // Each pass looks only at what the one before has changed.
      for (std::uint32_t first = 0, pass = 0; first < mesh_.size() && pass < max_passes; ++pass) {
        const std::uint32_t end = mesh_.size();
        is_tried_.assign(mesh_.vertices().size(), false);
        for (; first < end; ++first) simplify_at(first);
      }
    }
  }

 private:
  static constexpr std::uint32_t max_passes = 32;

  void simplify_at(std::uint32_t t) {
    if (t % 64 == 0) checkpoint();
    if (mesh_.is_alive(t) && width_of(mesh_.points(t)) < limit_) {
      std::vector<Move> moves = snaps_between(mesh_, t, t, limit_);
      try_moves(moves);
    }
    for (const std::uint32_t v : mesh_.triangle(t)) {
      if (!mesh_.is_alive(t) || is_tried_[v]) continue;
      is_tried_[v] = true;
      if (is_pinned_ && is_pinned_(mesh_.vertices()[v])) continue;
      double drift = 0;
      for (const std::uint32_t other : mesh_.star(v)) drift = std::max(drift, mesh_.drift(other));
      std::vector<Move> moves;
      if (drift <= limit_) add_dissolutions(mesh_, v, limit_ - drift, moves);
      try_moves(moves);
    }
  }

  void try_moves(std::vector<Move>& moves) {
    std::ranges::stable_sort(moves, {}, [](const Move& move) {
      return std::pair(move.kind != Move::Kind::Merge, move.distance);
    });
    for (const Move& move : moves) {
      if (make_move(mesh_, move) && mesh_.is_within(limit_) && is_progress(move) &&
          ledger_.change(0)) {
        return ledger_.commit();
      }
      mesh_.roll_back();
    }
  }

  /// Whether the present edit makes no new needle, and widens the narrowest if it keeps all
  /// vertices.
  [[nodiscard]] bool is_progress(const Move& move) const {
    if (move.kind == Move::Kind::Merge) return true;
    double before = infinity;
    double after = infinity;
    for (const std::uint32_t t : mesh_.removed()) {
      before = std::min(before, width_of(mesh_.points(t)));
    }
    for (std::uint32_t t = mesh_.committed_size(); t < mesh_.size(); ++t) {
      if (mesh_.is_alive(t)) after = std::min(after, width_of(mesh_.points(t)));
    }
    return move.kind == Move::Kind::Dissolve ? after >= std::min(before, tolerance_)
                                             : after > 1.5 * before;
  }

  EditableMesh& mesh_;
  FaultLedger& ledger_;
  const std::function<bool(const Vec3&)>& is_pinned_;
  double tolerance_;
  double limit_ = 0;
  std::vector<bool> is_tried_;
};

}  // namespace

void simplify_mesh(EditableMesh& mesh, FaultLedger& ledger,
                   const std::function<bool(const Vec3&)>& is_pinned) {
  Simplifier(mesh, ledger, is_pinned).run();
}

}  // namespace polychain
