// The bytes are a version, the dimension, the nodes with operands before their users, and a CRC-32.
// Users keep pickles, so any change needs a new version, and the old ones must still be read.
// Version 2 adds the nodes of labels. It is written just for a solid that has some.
#include "python/expression.h"

#include <bit>
#include <cstring>
#include <unordered_map>
#include <vector>

#include <fmt/format.h>
#include <zlib.h>

#include <polychain/error.h>

#include "ops/expression/access.h"
#include "ops/labels/labelling.h"
#include "ops/polyhedra/portable_chain.h"

namespace polychain::python {
namespace {

static_assert(std::endian::native == std::endian::little);

using Word = std::uint32_t;
using SurfacePtr = std::shared_ptr<const Surface>;

constexpr Word plain_version = 1;
constexpr Word labelled_version = 2;
enum class NodeKind : Word { Boolean, Transform, Surface, Chain, Labelled, Handle };

/// Whether these have consecutive values from `first` on.
constexpr bool are_numbered(Word first, auto... values) {
  return ((static_cast<Word>(values) == first++) && ...);
}

// The bytes hold these by their values.
static_assert(are_numbered(1, Term::Kind::And, Term::Kind::Or, Term::Kind::Xor));
static_assert(are_numbered(0, Surface::Fill::Convex, Surface::Fill::Simple, Surface::Fill::NonZero,
                           Surface::Fill::EvenOdd, Surface::Fill::Positive));

Word checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

const NodePtr* operand_of(const Node& node, std::size_t i) {
  if (node.labelled_form() && i == 1) return &node.labelled_form();
  if (const auto* boolean = std::get_if<Node::Boolean>(&node.content())) {
    return i < boolean->operands.size() ? &boolean->operands[i].node : nullptr;
  }
  const auto* transform = std::get_if<Node::Transform>(&node.content());
  return transform != nullptr && i == 0 ? &transform->operand : nullptr;
}

/// The surface of a leaf of an expression, or null if the leaf is to be written as a chain.
SurfacePtr surface_for(const NodePtr& node, const Space& space) {
  if (const auto* surface = std::get_if<SurfacePtr>(&node->content())) return *surface;
  return portable_surface(Access::solid(space, node));
}

class Packer {
 public:
  std::string pack(const Solid& solid) && {
    put_word(has_labels(solid) ? labelled_version : plain_version);
    put_word(solid.dimension());
    const NodePtr root(Access::node(solid), &Access::handle(solid));
    std::vector<std::pair<const NodePtr*, std::size_t>> stack{{&root, 0}};
    while (!stack.empty()) {
      auto& [node, done] = stack.back();
      if (const NodePtr* operand = operand_of(**node, done++)) {
        if (!positions_.contains(operand->get())) stack.emplace_back(operand, 0);
        continue;
      }
      checkpoint();
      put_node(*node, solid.space());
      positions_.emplace(node->get(), positions_.size());
      stack.pop_back();
    }
    put_word(checksum(bytes_));
    return std::move(bytes_);
  }

 private:
  void put_word(auto value) {
    const auto word = static_cast<Word>(value);
    bytes_.append(reinterpret_cast<const char*>(&word), sizeof word);
  }

  void put_integer(const Integer& integer) {
    const std::size_t size = (mpz_sizeinbase(integer.get_mpz_t(), 2) + 7) / 8;
    put_word(2 * size + (sgn(integer) < 0 ? 1 : 0));
    bytes_.append(size, '\0');
    mpz_export(&bytes_[bytes_.size() - size], nullptr, -1, 1, 0, 0, integer.get_mpz_t());
  }

  void put_rows(const auto& rows) {
    put_word(rows.size());
    for (const auto& row : rows) {
      for (const Integer& entry : row) put_integer(entry);
    }
  }

  template <class T>
  void put_lists(const JaggedArray<T>& lists) {
    put_word(lists.size());
    for (std::size_t i = 0; i < lists.size(); ++i) {
      put_word(lists[i].size());
      for (const T item : lists[i]) put_word(std::bit_cast<Word>(item));
    }
  }

  void put_labelling(const Labelling& labelling) {
    put_word(labelling.labels.size());
    for (const auto& [name, color] : labelling.labels) {
      put_word(name.size());
      bytes_ += name;
      put_word(color.has_value());
      if (color) put_word(std::bit_cast<Word>(*color));
    }
    put_word(labelling.facet_labels.size());
    for (const Word label : labelling.facet_labels) put_word(label);
  }

  void put_node(const NodePtr& node, const Space& space) {
    if (node->labelling()) {
      put_word(NodeKind::Labelled);
      put_word(positions_.at(operand_of(*node, 0)->get()));
      put_labelling(*node->labelling());
    } else if (node->labelled_form()) {
      put_word(NodeKind::Handle);
      for (const std::size_t i : {0, 1}) put_word(positions_.at(operand_of(*node, i)->get()));
    } else if (const auto* boolean = std::get_if<Node::Boolean>(&node->content())) {
      put_word(NodeKind::Boolean);
      put_word(boolean->kind);
      put_word(boolean->operands.size());
      for (const auto& [operand, negated] : boolean->operands) {
        put_word(positions_.at(operand.get()));
        put_word(negated);
      }
    } else if (const auto* transform = std::get_if<Node::Transform>(&node->content())) {
      put_word(NodeKind::Transform);
      put_integer(transform->map->denominator());
      for (int row = 0; row < node->dimension(); ++row) {
        for (int i = 0; i <= node->dimension(); ++i) put_integer(transform->map->at(row, i));
      }
      put_word(positions_.at(transform->operand.get()));
    } else if (const SurfacePtr surface = surface_for(node, space)) {
      put_word(NodeKind::Surface);
      put_word(surface->fill());
      put_rows(surface->vertices());
      put_lists(surface->facets());
    } else {
      const PortableChain chain = to_portable(Access::solid(space, node));
      put_word(NodeKind::Chain);
      put_rows(chain.hyperplanes);
      put_lists(chain.cells);
    }
  }

  std::string bytes_;
  std::unordered_map<const Node*, Word> positions_;
};

class Unpacker {
 public:
  Unpacker(std::string_view bytes, Space space) : rest_(bytes), space_(std::move(space)) {}

  Solid unpack() && {
    const std::string_view body = take(rest_.size() - sizeof(Word));
    if (take_word() != checksum(body)) refuse();
    rest_ = body;
    const Word version = take_word();
    if (version != plain_version && version != labelled_version) {
      throw InputError(
          fmt::format("the pickled solid has version {}, but this polychain reads up to {}",
                      version, labelled_version));
    }
    dimension_ = take_word<int>();
    do {
      checkpoint();
      nodes_.push_back(take_node());
    } while (!rest_.empty());
    if (version == labelled_version && !nodes_.back()->labelled_form())
      throw InputError("the pickled solid has version 2, but lacks labels");
    return Access::solid(space_, nodes_.back());
  }

 private:
  [[noreturn]] static void refuse() { throw InputError("the pickled solid is damaged"); }

  std::string_view take(std::size_t size) {
    if (size > rest_.size()) refuse();
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  template <class T = Word>
  T take_word() {
    Word word = 0;
    std::memcpy(&word, take(sizeof word).data(), sizeof word);
    return static_cast<T>(word);
  }

  Integer take_integer() {
    const Word head = take_word();
    Integer integer;
    mpz_import(integer.get_mpz_t(), head / 2, -1, 1, 0, 0, take(head / 2).data());
    if (head % 2 != 0) integer = -integer;
    return integer;
  }

  template <class Entries>
  std::vector<Entries> take_rows(const Entries& blank) {
    std::vector<Entries> rows(take_word(), blank);
    for (Entries& row : rows) {
      for (Integer& entry : row) entry = take_integer();
    }
    return rows;
  }

  template <class T>
  JaggedArray<T> take_lists() {
    JaggedArray<T> lists;
    for (Word count = take_word(); count > 0; --count) {
      for (Word n = take_word(); n > 0; --n) lists.items.push_back(std::bit_cast<T>(take_word()));
      lists.close();
    }
    return lists;
  }

  Labelling take_labelling() {
    Labelling labelling;
    labelling.labels.resize(take_word());
    for (auto& [name, color] : labelling.labels) {
      name = take(take_word());
      if (take_word<bool>()) color = std::bit_cast<Color>(take_word());
    }
    labelling.facet_labels.resize(take_word());
    for (Word& label : labelling.facet_labels) label = take_word();
    return labelling;
  }

  NodePtr take_node() {
    switch (take_word<NodeKind>()) {
      case NodeKind::Boolean: {
        Node::Boolean boolean{take_word<Term::Kind>(), {}};
        boolean.operands.resize(take_word());
        for (auto& operand : boolean.operands)
          operand = {nodes_.at(take_word()), take_word<bool>()};
        return Node::make(dimension_, std::move(boolean));
      }
      case NodeKind::Transform: {
        const Integer denominator = take_integer();
        Matrix rows(dimension_, Point(dimension_ + 1));
        for (Point& row : rows) {
          for (Number& entry : row) entry = Number(ratio(take_integer(), denominator));
        }
        return Node::make(dimension_,
                          Node::Transform{std::make_shared<Affine>(rows), nodes_.at(take_word())});
      }
      case NodeKind::Surface: {
        const auto fill = take_word<Surface::Fill>();
        std::vector<ExactPoint> vertices = take_rows(ExactPoint());
        return Node::make(dimension_,
                          std::make_shared<const Surface>(dimension_, fill, std::move(vertices),
                                                          take_lists<Word>()));
      }
      case NodeKind::Chain: {
        const PortableChain chain{dimension_, take_rows(Row(dimension_ + 1)),
                                  take_lists<Component>()};
        return Access::node(from_portable(chain, space_));
      }
      case NodeKind::Labelled: {
        const NodePtr& operand = nodes_.at(take_word());
        return Node::make_labelled(operand, std::make_shared<const Labelling>(take_labelling()));
      }
      case NodeKind::Handle: {
        const NodePtr& plain = nodes_.at(take_word());
        return Node::make_handle(plain, nodes_.at(take_word()));
      }
    }
    refuse();
  }

  std::string_view rest_;
  Space space_;
  int dimension_ = 0;
  std::vector<NodePtr> nodes_;
};

}  // namespace

std::string pack_expression(const Solid& solid) { return Packer().pack(solid); }

Solid unpack_expression(std::string_view bytes, const Space& space) {
  return Unpacker(bytes, space).unpack();
}

}  // namespace polychain::python
