// What touches what among many solids.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include <polychain/number.h>
#include <polychain/solid.h>
#include <polychain/space.h>

namespace polychain {

namespace detail {
class ComplexRecords;
}

/// A room or a part.
struct NamedSolid {
  std::string name;
  Solid solid;
  std::string attributes = "{}";  ///< A JSON object.
};

/// Volumes that share faces, and their dual graph, as dual half-edges (Boguslawski and Gold).
///
/// Faces are split exactly, so that each lies between just two volumes, one of which may be the
/// outside. Each point is one vertex, and edges are split at every vertex on them. Each side of a
/// face has its own primal half-edges, counter-clockwise seen from outside the volume on that side.
/// Each of those has a dual half-edge, which leads from that volume through the face.
///
/// Ids are opaque and not consecutive. Every member throws InputError for one that does not exist.
/// Copies refer to the same complex. Threads may share it while none sets attributes. If it is in a
/// store, any member may load records, and throw as StoredComplex says.
class CellComplex {
 public:
  enum class Volume : std::uint64_t {};  ///< Also a dual vertex.
  enum class Face : std::uint64_t {};    ///< Also a dual edge.
  enum class Edge : std::uint64_t {};
  enum class Vertex : std::uint64_t {};
  enum class HalfEdge : std::uint64_t {};
  using Entity = std::variant<Volume, Face, Edge, Vertex>;

  /// The rest of space, named "outside".
  static constexpr Volume outside{0};

  struct Neighbour {
    Volume volume;
    double area;              ///< Of all the faces together.
    std::vector<Face> faces;  ///< Those that the two share.
  };

  struct Route {
    std::vector<Volume> volumes;  ///< From the start to the goal.
    std::vector<Face> faces;      ///< Face i leads from volume i to volume i + 1.
    double length;
  };

  /// Evaluates the solids, and makes a volume of each. A solid may have cavities and several parts.
  /// \throws InputError, with the names, if two solids overlap, one is empty, a name is repeated or
  /// is "outside", or attributes are no JSON object; UnboundedError; DimensionError outside 3D.
  explicit CellComplex(std::span<const NamedSolid> solids);
  /// One volume for each of convex_cells(solid), named "cell 0", "cell 1" and so on.
  [[nodiscard]] static CellComplex of_cells(const Solid& solid);

  // Navigation. The operators apply alike to primal and to dual half-edges.

  /// The other half of the edge, in the same volume.
  [[nodiscard]] HalfEdge sym(HalfEdge half_edge) const;
  /// The next counter-clockwise around its start, in the same volume.
  [[nodiscard]] HalfEdge next_v(HalfEdge half_edge) const;
  /// The next in its ring of the face.
  [[nodiscard]] HalfEdge next_f(HalfEdge half_edge) const;
  /// From a primal half-edge to its dual, and back.
  [[nodiscard]] HalfEdge dual(HalfEdge half_edge) const;
  /// The next around the edge: it runs the same way, in the volume behind the face.
  [[nodiscard]] HalfEdge next_e(HalfEdge half_edge) const;
  /// The one on the other side of the face: it runs the other way, in the volume behind the face.
  [[nodiscard]] HalfEdge adjacent(HalfEdge half_edge) const;

  [[nodiscard]] bool is_dual(HalfEdge half_edge) const;
  // A half-edge and its dual give the same answers. The primal one starts at vertex(), and the dual
  // one at volume().
  [[nodiscard]] Vertex vertex(HalfEdge half_edge) const;
  [[nodiscard]] Edge edge(HalfEdge half_edge) const;
  [[nodiscard]] Face face(HalfEdge half_edge) const;
  [[nodiscard]] Volume volume(HalfEdge half_edge) const;

  /// A primal half-edge of the edge.
  [[nodiscard]] HalfEdge half_edge(Edge edge) const;
  /// A primal half-edge of each ring, the outer one first, all in the first of volumes(face).
  [[nodiscard]] std::vector<HalfEdge> rings(Face face) const;

  // Traversals. Each lists an entity once, in increasing order of id.

  /// Without the outside, and in the order of the solids.
  [[nodiscard]] std::vector<Volume> volumes() const;
  [[nodiscard]] std::vector<Face> faces() const;
  [[nodiscard]] std::vector<Edge> edges() const;
  [[nodiscard]] std::vector<Vertex> vertices() const;
  [[nodiscard]] std::vector<Face> faces(Volume volume) const;
  [[nodiscard]] std::vector<Edge> edges(Volume volume) const;
  /// The volumes that share a face with this one, the outside included.
  [[nodiscard]] std::vector<Neighbour> neighbours(Volume volume) const;

  /// The shortest way along straight lines between the centres of volumes and of the faces that it
  /// passes, or nothing if there is none. The outside can only be its start or its goal.
  /// \param is_open Says which faces may be passed. Without it, all may.
  [[nodiscard]] std::optional<Route> route(Volume start, Volume goal,
                                           const std::function<bool(Face)>& is_open = {}) const;

  // Names, geometry and attributes.

  /// The volume of this name, if there is one.
  [[nodiscard]] std::optional<Volume> find(std::string_view name) const;
  [[nodiscard]] std::string name(Volume volume) const;
  /// The two sides. The first is never the outside.
  [[nodiscard]] std::array<Volume, 2> volumes(Face face) const;
  /// The start and the end of half_edge(edge).
  [[nodiscard]] std::array<Vertex, 2> vertices(Edge edge) const;
  [[nodiscard]] Point point(Vertex vertex) const;
  /// Within a few roundings of the exact value.
  [[nodiscard]] double area(Face face) const;
  /// The centre of the bounding box.
  [[nodiscard]] std::array<double, 3> center(Face face) const;
  /// \throws InputError for the outside.
  [[nodiscard]] std::array<double, 3> center(Volume volume) const;
  /// The exact point set, from the faces.
  /// \throws InputError for the outside.
  [[nodiscard]] Solid solid(Volume volume, const Space& space = Space::standard()) const;

  /// A JSON object, as it was set; "{}" if none was.
  [[nodiscard]] std::string attributes(Entity entity) const;
  /// \throws InputError unless `json` is a JSON object.
  void set_attributes(Entity entity, std::string json);

 private:
  friend class Store;
  friend class detail::ComplexRecords;
  explicit CellComplex(std::shared_ptr<detail::ComplexRecords> records);

  std::shared_ptr<detail::ComplexRecords> records_;
};

/// Writes the dual graph as .json or as Graphviz .dot. The file appears whole or not at all.
/// \throws FileError; InputError for another extension.
void write_graph(const CellComplex& complex, const std::filesystem::path& path);

}  // namespace polychain
