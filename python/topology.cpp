// Topology and CellComplex.
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/string_view.h>

#include "python/binding.h"

namespace polychain::python {
namespace {

namespace fs = std::filesystem;

template <class Ids>
auto listed(const Ids& ids) {
  return std::vector(ids.begin(), ids.end());
}

/// The three of the nine queries that start from one kind of entity.
template <class Id>
void bind_adjacency(nb::class_<Topology>& type, const char* name, const char* vertices_doc,
                    const char* edges_doc, const char* faces_doc) {
  using Self = const Topology&;
  type.def(
      "vertices", [](Self self, Id id) { return listed(self.vertices(id)); }, nb::arg(name),
      vertices_doc);
  type.def(
      "edges", [](Self self, Id id) { return listed(self.edges(id)); }, nb::arg(name), edges_doc);
  type.def(
      "faces", [](Self self, Id id) { return listed(self.faces(id)); }, nb::arg(name), faces_doc);
}

void bind_boundary(nb::module_& module) {
  nb::enum_<Layout>(module, "Layout", "Which relations a Topology stores.")
      .value("Symmetric", Layout::Symmetric, "8 references per edge.")
      .value("Delta", Layout::Delta, "6 references per edge, and slower.");

  nb::class_<Topology> type(
      module, "Topology",
      "The vertices, edges and maximal faces of a solid's boundary, each numbered from 0.\n\n"
      "Queries take a Vertex, an Edge or a Face. Cycles run counter-clockwise seen from outside.");
  type.def(
          "__init__",
          [](Topology* self, const Solid& solid, Layout layout) {
            new (self) Topology(engine([&] { return Topology(solid, layout); }));
          },
          "solid"_a, "layout"_a = Layout::Symmetric)
      .def("save", released(&Topology::save), "path"_a,
           "Writes everything, exact points and planes included.")
      .def_static(
          "open",
          [](const fs::path& path, bool verify) {
            return engine([&] { return Topology::open(path, {verify}); });
          },
          "path"_a, nb::kw_only(), "verify"_a = true,
          "Maps a saved file into memory. `verify` reads all of it once, for its checksum.")
      .def("layout", &Topology::layout, "Which relations are stored.")
      .def("vertex_count", &Topology::vertex_count, "The number of vertices.")
      .def("edge_count", &Topology::edge_count, "The number of edges.")
      .def("face_count", &Topology::face_count, "The number of faces.")
      .def("shell_count", &Topology::shell_count, "The number of closed surfaces.")
      .def("rings", &Topology::rings, "face"_a, "The outer ring, then the holes.")
      .def("point", &Topology::point, "vertex"_a, "Three coordinates; in 2D, z is 0.")
      .def(
          "plane",
          [](const Topology& self, Topology::Face face) {
            const auto [normal, offset] = self.plane(face);
            return Record<"Plane">(normal, offset);
          },
          "face"_a, "The face's plane, whose normal points out of the solid.")
      .def("shell", &Topology::shell, "face"_a, "The closed surface that the face is part of.")
      .def("genus", nb::overload_cast<>(&Topology::genus, nb::const_), "The sum over all shells.")
      .def("genus", nb::overload_cast<Topology::Shell>(&Topology::genus, nb::const_), "shell"_a,
           "The number of handles of one shell.");
  bind_adjacency<Topology::Vertex>(type, "vertex", "The far end of each of its edges.",
                                   "The edges around it.", "Face i lies after edge i.");
  bind_adjacency<Topology::Edge>(type, "edge", "The start and the end.",
                                 "The edges next to it in its faces.",
                                 "The left face and the right, for each wedge of material.");
  bind_adjacency<Topology::Face>(type, "face", "Its vertices, ring after ring.",
                                 "Edge i starts at vertex i.",
                                 "For each of its edges, the other faces of that edge.");
}

using Complex = CellComplex;
using Volume = Complex::Volume;
using Face = Complex::Face;
using FaceTest = nb::typed<nb::callable, bool(Face)>;

std::optional<Record<"Route">> route(const Complex& complex, Volume start, Volume goal,
                                     const std::optional<FaceTest>& is_open) {
  std::function<bool(Face)> test;
  if (is_open) {
    test = [&](Face face) {
      const nb::gil_scoped_acquire acquire;
      return static_cast<bool>(nb::bool_((*is_open)(face)));
    };
  }
  const auto found = engine([&] { return complex.route(start, goal, test); });
  if (!found) return std::nullopt;
  return Record<"Route">(found->volumes, found->faces, found->length);
}

std::vector<Record<"Neighbour">> neighbours(const Complex& complex, Volume volume) {
  std::vector<Record<"Neighbour">> records;
  for (const auto& [other, area, faces] : complex.neighbours(volume)) {
    records.emplace_back(other, area, faces);
  }
  return records;
}

void bind_navigation(nb::class_<Complex>& type) {
  const auto half_edge = "half_edge"_a;
  type.def("sym", &Complex::sym, half_edge, "The other half of the edge, in the same volume.")
      .def("next_v", &Complex::next_v, half_edge, "The next around its start, in the same volume.")
      .def("next_f", &Complex::next_f, half_edge, "The next in its ring of the face.")
      .def("dual", &Complex::dual, half_edge, "From a primal half-edge to its dual, and back.")
      .def("next_e", &Complex::next_e, half_edge, "The next around the edge.")
      .def("adjacent", &Complex::adjacent, half_edge, "The one on the other side of the face.")
      .def("is_dual", &Complex::is_dual, half_edge, "Whether it leads through a face.")
      .def("vertex", &Complex::vertex, half_edge, "Where the primal half-edge starts.")
      .def("edge", &Complex::edge, half_edge, "The edge that the primal half-edge runs along.")
      .def("face", &Complex::face, half_edge, "The face that the primal half-edge borders.")
      .def("volume", &Complex::volume, half_edge, "Where the dual half-edge starts.")
      .def("half_edge", &Complex::half_edge, "edge"_a, "A primal half-edge of the edge.")
      .def("rings", &Complex::rings, "face"_a, "A half-edge of each ring, the outer one first.");
}

void bind_traversals(nb::class_<Complex>& type) {
  type.def("volumes", released(nb::overload_cast<>(&Complex::volumes, nb::const_)),
           "All but the outside, in the order of the solids.")
      .def("volumes", nb::overload_cast<Face>(&Complex::volumes, nb::const_), "face"_a,
           "The two sides. The first is never the outside.")
      .def("faces", released(nb::overload_cast<>(&Complex::faces, nb::const_)), "All faces.")
      .def("faces", nb::overload_cast<Volume>(&Complex::faces, nb::const_), "volume"_a,
           "The faces of one volume.")
      .def("edges", released(nb::overload_cast<>(&Complex::edges, nb::const_)), "All edges.")
      .def("edges", nb::overload_cast<Volume>(&Complex::edges, nb::const_), "volume"_a,
           "The edges of one volume.")
      .def("vertices", released(nb::overload_cast<>(&Complex::vertices, nb::const_)),
           "All vertices.")
      .def("vertices", nb::overload_cast<Complex::Edge>(&Complex::vertices, nb::const_), "edge"_a,
           "The start and the end of half_edge(edge).")
      .def("neighbours", &neighbours, "volume"_a,
           "The volumes that share a face with this one, the outside included.")
      .def("route", &route, "start"_a, "goal"_a, "is_open"_a = nb::none(),
           "The shortest way between the centres of volumes and faces, or None.\n"
           "`is_open` says which faces may be passed.");
}

template <class... Ids>
void bind_attributes(nb::class_<Complex>& type) {
  (type.def(
       "attributes", [](const Complex& self, Ids id) { return Attributes{self.attributes(id)}; },
       "entity"_a, "A copy of the entity's attributes."),
   ...);
  (type.def(
       "set_attributes",
       [](Complex& self, Ids id, const Attributes& given) {
         // A stored complex may have to wait for another writer.
         engine([&] { self.set_attributes(id, given.json); });
       },
       "entity"_a, "attributes"_a, "Replaces the entity's attributes, which must suit JSON."),
   ...);
}

void bind_complex(nb::module_& module) {
  nb::class_<Complex> type(
      module, "CellComplex",
      "Volumes that share faces, and their dual graph, as dual half-edges.\n\n"
      "Faces are split exactly, so that each lies between just two volumes. Ids are opaque.\n"
      "Threads may share a complex while none sets attributes.");
  type.def(
          "__init__",
          [](Complex* self, const std::vector<NamedSolid>& solids) {
            new (self) Complex(engine([&] { return Complex(solids); }));
          },
          "solids"_a, "One volume for each solid. Two that overlap raise InputError.")
      .def_static("of_cells", released(&Complex::of_cells), "solid"_a,
                  "One volume for each of convex_cells(solid).")
      .def_prop_ro_static(
          "outside", [](nb::handle) { return Complex::outside; }, "The rest of space.")
      .def("find", &Complex::find, "name"_a, "The volume of this name, or None.")
      .def("name", &Complex::name, "volume"_a, "The name of the volume's solid.")
      .def("point", &Complex::point, "vertex"_a, "The exact coordinates.")
      .def("area", &Complex::area, "face"_a, "Within a few roundings of the exact value.")
      .def("center", nb::overload_cast<Face>(&Complex::center, nb::const_), "face"_a,
           "The centre of the face's bounding box.")
      .def("center", nb::overload_cast<Volume>(&Complex::center, nb::const_), "volume"_a,
           "The centre of the volume's bounding box.")
      .def("solid", released(&Complex::solid), "volume"_a, nb::kw_only(), space_argument(),
           "The exact point set, from the faces.");
  bind_navigation(type);
  bind_traversals(type);
  bind_attributes<Volume, Face, Complex::Edge, Complex::Vertex>(type);
  module.def("write_graph", released(&write_graph), "complex"_a, "path"_a,
             "Writes the dual graph as .json or as Graphviz .dot.");
}

}  // namespace

void bind_topology(nb::module_& module) {
  bind_boundary(module);
  bind_complex(module);
}

}  // namespace polychain::python
