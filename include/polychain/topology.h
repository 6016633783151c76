// What touches what on the boundary of one solid.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <vector>

#include <polychain/number.h>
#include <polychain/solid.h>

namespace polychain {

/// The answer to a query: a sequence that needs no allocation while it is short.
template <class Id>
class IdList {
 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const Id* begin() const { return size_ <= few ? first_.data() : all_.data(); }
  [[nodiscard]] const Id* end() const { return begin() + size_; }
  [[nodiscard]] Id operator[](std::size_t i) const { return begin()[i]; }

  void push_back(Id id) {
    if (size_ < few) [[likely]] {
      first_[size_] = id;
    } else {
      spill(id);
    }
    ++size_;
  }

 private:
  static constexpr std::size_t few = 12;

  [[gnu::noinline]] void spill(Id id) {
    if (size_ == few) all_.assign(first_.begin(), first_.end());
    all_.push_back(id);
  }

  std::size_t size_ = 0;
  std::array<Id, few> first_{};
  std::vector<Id> all_;
};

/// Which relations a Topology stores. Both give the same answers under the same numbers.
enum class Layout {
  Symmetric,  ///< V→E, E→V, E→F and F→E: 8 references per edge.
  Delta,      ///< F→V, V→E and E→F: 6 references per edge, and slower.
};

struct MappingOptions {
  /// Whether to read the whole file once and compare its checksum. Without that, opening takes
  /// constant time, and damage gives InputError from a query or a wrong answer, but no crash.
  bool verify = true;
};

/// The vertices, edges and faces of a solid's canonical boundary, each numbered from 0.
///
/// Faces are maximal and may have holes. Each point is one vertex and each segment one edge, also
/// where the solid touches itself. A 2D solid is its own faces, and its edges have one face each.
/// Cycles run counter-clockwise seen from outside. A query takes time that depends only on the
/// neighbourhood, and throws InputError for a number out of range.
///
/// A topology is immutable, cheap to copy and safe to share between threads.
class Topology {
 public:
  enum class Vertex : std::uint32_t {};
  enum class Edge : std::uint32_t {};
  enum class Face : std::uint32_t {};
  enum class Shell : std::uint32_t {};

  /// The plane normal . x = offset in coprime integers. The normal points out of the solid.
  struct Plane {
    Point normal;
    Number offset;

    friend bool operator==(const Plane&, const Plane&) = default;
  };

  /// Evaluates the solid.
  /// \throws UnboundedError; DimensionError outside 2D and 3D; LimitError beyond 2^30 edges.
  explicit Topology(const Solid& solid, Layout layout = Layout::Symmetric);

  /// Writes everything, exact points and planes included. The file appears whole or not at all.
  /// \throws FileError
  void save(const std::filesystem::path& path) const;
  /// Maps a saved file into memory. It must not be changed in place while it is in use.
  /// \throws FileError; InputError if it is damaged, of another kind or of a later version.
  [[nodiscard]] static Topology open(const std::filesystem::path& path,
                                     const MappingOptions& options = {});

  [[nodiscard]] Layout layout() const;
  [[nodiscard]] std::size_t vertex_count() const;
  [[nodiscard]] std::size_t edge_count() const;
  [[nodiscard]] std::size_t face_count() const;

  // Around a vertex, face i lies between edge i and edge i + 1, and edge i leads to vertex i. Where
  // the solid touches itself, the fans follow each other, with each edge once.
  [[nodiscard]] IdList<Vertex> vertices(Vertex vertex) const;
  [[nodiscard]] IdList<Edge> edges(Vertex vertex) const;
  /// A face comes once for each corner that it has here.
  [[nodiscard]] IdList<Face> faces(Vertex vertex) const;

  /// The start and the end.
  [[nodiscard]] std::array<Vertex, 2> vertices(Edge edge) const;
  /// For each pair of its faces, the edges next to it in them: at the start in the left and the
  /// right face, then at the end in the right and the left face. In 2D, the two in its one face.
  [[nodiscard]] IdList<Edge> edges(Edge edge) const;
  /// The left face and the right. Where the solid touches itself, such a pair for each wedge of
  /// material, counter-clockwise looking from the start to the end.
  [[nodiscard]] IdList<Face> faces(Edge edge) const;

  // Around a face, ring after ring. Edge i starts at vertex i.
  [[nodiscard]] IdList<Vertex> vertices(Face face) const;
  [[nodiscard]] IdList<Edge> edges(Face face) const;
  /// For each of its edges, the other faces of that edge.
  [[nodiscard]] IdList<Face> faces(Face face) const;

  /// The outer ring, then the holes, all with the face on their left. Borders that touch in a
  /// vertex are one ring, which passes that vertex more than once.
  [[nodiscard]] std::vector<std::vector<Vertex>> rings(Face face) const;
  /// Has three coordinates; in 2D, z is 0.
  [[nodiscard]] Point point(Vertex vertex) const;
  [[nodiscard]] Plane plane(Face face) const;

  /// Shells are the closed surfaces that remain once wedges of material that share only an edge or
  /// a vertex are parted. In 2D, each face is a shell, and its genus is the number of its holes.
  [[nodiscard]] std::size_t shell_count() const;
  [[nodiscard]] Shell shell(Face face) const;
  [[nodiscard]] std::size_t genus(Shell shell) const;
  /// The sum over all shells.
  [[nodiscard]] std::size_t genus() const;

  struct Data;  ///< Private to the library.

 private:
  explicit Topology(std::shared_ptr<const Data> data);

  std::shared_ptr<const Data> data_;
};

}  // namespace polychain
