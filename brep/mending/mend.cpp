// A local search on the number of faults. Rounding moves the surface by about a unit, so where two
// triangles cross, a vertex or an edge of one is about that close to the other. Making them share
// it, or moving it aside, mostly cures the fault.
//
//   for each pass, and each faulty triangle with one of its partners:
//     try the moves between the two, shortest first, and keep the first that leaves fewer faults
//     if there is none, and the first passes are over: keep one that adds few, chosen by chance
//
// The last step leads out of tangles that no single move improves, as in WalkSAT (Selman, Kautz and
// Cohen, "Noise Strategies for Improving Local Search", 1994). Its chance is a fixed sequence, so
// the result never varies. There is no proof that the search ends well; the ledger tells if it did.
#include "brep/mending/mend.h"

#include <algorithm>
#include <atomic>
#include <random>

#include "brep/mending/moves.h"

namespace polychain {
namespace {

std::atomic<int> max_passes = 400;

class FaultSearch {
 public:
  FaultSearch(EditableMesh& mesh, FaultLedger& ledger)
      : mesh_(mesh),
        ledger_(ledger),
        allowance_(mesh.allowance()),
        tries_left_(100'000 + 500 * ledger.partners().size()) {}

  void run() {
    for (pass_ = 0; pass_ < max_passes && !ledger_.empty(); ++pass_) {
      std::vector<std::uint32_t> faulty;
      for (const auto& [t, partners] : ledger_.partners()) faulty.push_back(t);
      for (const std::uint32_t t : faulty) {
        if (tries_left_ <= 0) return;
        checkpoint();
        const auto own = ledger_.partners().find(t);
        if (own != ledger_.partners().end()) mend(t, own->second[random_() % own->second.size()]);
      }
    }
  }

 private:
  static constexpr int greedy_passes = 4;
  static constexpr int most_added = 4;  // Faults, by one move that is chosen by chance.

  void mend(std::uint32_t s, std::uint32_t t) {
    const double radius = allowance_.snap_radius(mesh_.points(s), mesh_.points(t));
    fallback_.reset();
    if (try_moves(snaps_between(mesh_, s, t, pass_ == 0 ? radius : 2 * radius)) || pass_ == 0)
      return;
    if (try_moves(shifts_of(s, t, radius))) return;
    if (pass_ < greedy_passes) return;
    if (try_moves({{Move::Kind::Flatten, 0, {s, t}}}) || !fallback_) return;
    if (make_move(mesh_, *fallback_) && ledger_.change(most_added)) return ledger_.commit();
    mesh_.roll_back();
  }

  /// The moves that take a vertex of two triangles away.
  std::vector<Move> shifts_of(std::uint32_t s, std::uint32_t t, double radius) {
    const std::array pair{mesh_.points(s), mesh_.points(t)};
    double step = spacing_at(std::max(reach_of(pair[0]), reach_of(pair[1])), allowance_.precision);
    if (pass_ >= greedy_passes) {
      step = std::max(step, 2 * radius / static_cast<double>(1 << random_() % 5));
    }
    const std::array<Vec3, 5> directions{{{1, 0, 0},
                                          {0, 1, 0},
                                          {0, 0, 1},
                                          direction_of(area_normal(pair[0])),
                                          direction_of(area_normal(pair[1]))}};
    std::vector<Move> moves;
    const auto add_shifts = [&](std::uint32_t v) {
      add_dissolutions(mesh_, v, radius, moves);
      const Vec3& from = mesh_.vertices()[v];
      for (const Vec3& direction : directions) {
        for (const double length : {step, -step}) {
          const Vec3 to = nearest_stored(stepped(from, length, direction), allowance_.precision);
          const auto is_same = [&](const Move& move) {
            return move.ids[0] == v && move.point == to;
          };
          if (to == from || std::ranges::any_of(moves, is_same)) continue;
          moves.push_back({Move::Kind::Nudge, length_of(to - from), {v}, to});
        }
      }
    };
    for (const std::uint32_t v : mesh_.triangle(s)) add_shifts(v);
    for (const std::uint32_t v : mesh_.triangle(t)) {
      if (!has_vertex(mesh_.triangle(s), v)) add_shifts(v);
    }
    return moves;
  }

  /// Makes the first move that leaves fewer faults, and otherwise notes a fallback.
  bool try_moves(std::vector<Move> moves) {
    // A merge simplifies the mesh, and a new vertex complicates it.
    const auto rank = [](const Move& move) {
      const int order = move.kind == Move::Kind::Merge       ? 0
                        : move.kind == Move::Kind::JoinEdges ? 2
                                                             : 1;
      return std::pair(order, move.distance);
    };
    std::ranges::stable_sort(moves, {}, rank);
    for (const Move& move : moves) {
      --tries_left_;
      const bool wants_fallback = pass_ >= greedy_passes;
      const int most = wants_fallback ? most_added : move.kind == Move::Kind::Merge ? 0 : -1;
      std::optional<int> change;
      if (make_move(mesh_, move) && mesh_.is_within(allowance_.max_drift())) {
        change = ledger_.change(most);
      }
      if (change && (*change < 0 || (*change == 0 && move.kind == Move::Kind::Merge))) {
        ledger_.commit();
        return true;
      }
      mesh_.roll_back();
      if (!change) continue;
      const std::uint32_t score = 100 * *change + random_() % 300;
      if (!fallback_ || score < fallback_score_) fallback_ = move, fallback_score_ = score;
    }
    return false;
  }

  EditableMesh& mesh_;
  FaultLedger& ledger_;
  const Allowance& allowance_;
  std::int64_t tries_left_;
  int pass_ = 0;
  std::minstd_rand random_;
  std::optional<Move> fallback_;
  std::uint32_t fallback_score_ = 0;
};

}  // namespace

void mend_faults(EditableMesh& mesh, FaultLedger& ledger) { FaultSearch(mesh, ledger).run(); }

RepairLimit::RepairLimit(int passes) : before_(max_passes.exchange(passes)) {}
RepairLimit::~RepairLimit() { max_passes = before_; }

}  // namespace polychain
