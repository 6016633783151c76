#include "python/casters.h"

#include <limits>

#include <polychain/error.h>

namespace polychain::python {
namespace {

nb::object checked(PyObject* result) {
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

/// Never freed, because a static object would outlive the interpreter.
nb::handle import_from(const char* module, const char* name) {
  return nb::object(nb::module_::import_(module).attr(name)).release();
}

bool is_instance(nb::handle object, nb::handle type) {
  const int answer = PyObject_IsInstance(object.ptr(), type.ptr());
  if (answer < 0) throw nb::python_error();
  return answer != 0;
}

// Long integers travel in hexadecimal, since Python limits the length of decimal ones.

mpz_class to_integer(nb::handle object) {
  int overflow = 0;
  const long small = PyLong_AsLongAndOverflow(object.ptr(), &overflow);
  if (small == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
  if (overflow == 0) return small;
  return mpz_class(nb::str(checked(PyNumber_ToBase(object.ptr(), 16))).c_str(), 0);
}

nb::object to_int(const mpz_class& integer) {
  if (integer.fits_slong_p()) return nb::int_(integer.get_si());
  return checked(PyLong_FromString(integer.get_str(16).c_str(), nullptr, 16));
}

/// The items of a sequence or an array.
struct Items {
  nb::object list{};  ///< Null if the object is neither.
  bool are_single = false;

  explicit Items(nb::handle object) {
    PyObject* const raw = object.ptr();
    if (PyList_Check(raw) || PyTuple_Check(raw)) {
      list = nb::borrow(object);
    } else if (nb::hasattr(object, "dtype") && nb::hasattr(object, "tolist")) {
      if (nb::object items = object.attr("tolist")(); PyList_Check(items.ptr()))
        list = std::move(items);
      are_single = nb::getattr(object.attr("dtype"), "char", nb::none()).equal(nb::str("f"));
    } else if (PySequence_Check(raw) && !PyUnicode_Check(raw) && !PyBytes_Check(raw)) {
      list = checked(PySequence_List(raw));
    }
  }
};

/// `take(item, target, is_single)` converts one item.
template <class T, class Take>
bool take_all(nb::handle object, std::vector<T>& targets, const Take& take) {
  const Items items(object);
  if (!items.list) return false;
  targets.clear();
  targets.reserve(nb::len(items.list));
  for (const nb::handle item : items.list) {
    if (!take(item, targets.emplace_back(), items.are_single)) return false;
  }
  return true;
}

/// A float32 has a shorter decimal than the double that Python has widened it to.
bool take_point(nb::handle object, Point& point, bool is_row_single) {
  return take_all(object, point, [&](nb::handle item, Number& number, bool is_single) {
    if (!(is_single || is_row_single) || !PyFloat_Check(item.ptr())) {
      return from_object(item, number);
    }
    number = static_cast<float>(PyFloat_AsDouble(item.ptr()));
    return true;
  });
}

bool is_integer(nb::handle object) {
  static const nb::handle integral = import_from("numbers", "Integral");
  return PyLong_Check(object.ptr()) || is_instance(object, integral);
}

std::uint64_t to_index(nb::handle object, const std::string& what, std::uint64_t max) {
  const mpz_class index = to_integer(object);
  if (index < 0 || index > max) throw InputError("there is no " + what + " " + index.get_str());
  return index.get_ui();
}

}  // namespace

bool from_object(nb::handle object, Number& number) {
  static const nb::handle rational = import_from("numbers", "Rational");
  static const nb::handle real = import_from("numbers", "Real");
  static const nb::handle decimal = import_from("decimal", "Decimal");
  if (PyFloat_Check(object.ptr())) {
    number = PyFloat_AsDouble(object.ptr());
  } else if (is_integer(object)) {
    number = Number(mpq_class(to_integer(object)));
  } else if (is_instance(object, rational)) {
    number = Number(mpq_class(to_integer(object.attr("numerator")))) /
             Number(mpq_class(to_integer(object.attr("denominator"))));
  } else if (PyUnicode_Check(object.ptr()) || is_instance(object, real) ||
             is_instance(object, decimal)) {
    const nb::bytes text(nb::str(object).attr("encode")("ascii", "backslashreplace"));
    number = Number::parse({text.c_str(), text.size()});
  } else {
    return false;
  }
  return true;
}

bool from_object(nb::handle object, Point& point) { return take_point(object, point, false); }

bool from_object(nb::handle object, Matrix& matrix) { return take_all(object, matrix, take_point); }

bool from_object(nb::handle object, IndexLists& lists) {
  return take_all(object, lists, [](nb::handle row, std::vector<std::uint32_t>& list, bool) {
    return take_all(row, list, [](nb::handle item, std::uint32_t& index, bool) {
      if (!is_integer(item)) return false;
      index = to_index(item, "point", std::numeric_limits<std::uint32_t>::max());
      return true;
    });
  });
}

bool from_object(nb::handle object, Box& box) {
  Matrix corners;
  if (!from_object(object, corners) || corners.size() != 2) return false;
  box = {std::move(corners[0]), std::move(corners[1])};
  return true;
}

bool from_object(nb::handle object, Attributes& attributes) {
  if (!PyDict_Check(object.ptr())) return false;
  attributes.json = nb::cast<std::string>(nb::module_::import_("json").attr("dumps")(object));
  return true;
}

bool from_object(nb::handle object, std::vector<NamedSolid>& solids) {
  const Items entries(PyDict_Check(object.ptr()) ? checked(PyDict_Items(object.ptr())) : object);
  if (!entries.list) return false;
  solids.clear();
  for (const nb::handle entry : entries.list) {
    const std::size_t size = PyTuple_Check(entry.ptr()) ? nb::len(entry) : 0;
    std::string name;
    Attributes attributes;
    if (size < 2 || size > 3 || !nb::try_cast(entry[0], name) || !nb::isinstance<Solid>(entry[1]) ||
        (size == 3 && !entry[2].is_none() && !from_object(entry[2], attributes))) {
      return false;
    }
    solids.push_back({std::move(name), nb::cast<Solid>(entry[1]), std::move(attributes.json)});
  }
  return true;
}

bool take_id(nb::handle object, const char* kind, std::uint64_t max, std::uint64_t& id) {
  if (!is_instance(object, value_class(kind))) return false;
  id = to_index(object, kind, max);
  return true;
}

nb::object to_object(const Number& number) {
  static const nb::handle fraction = import_from("fractions", "Fraction");
  return fraction(to_int(number.rational().get_num()), to_int(number.rational().get_den()));
}

nb::object to_object(const Point& point) {
  nb::list numbers;
  for (const Number& number : point) numbers.append(to_object(number));
  return nb::tuple(numbers);
}

nb::object to_object(const Matrix& matrix) {
  nb::list rows;
  for (const Point& row : matrix) rows.append(to_object(row));
  return rows;
}

nb::object to_object(const Box& box) { return Record<"Box">(box.min, box.max).object; }

nb::object to_object(const Attributes& attributes) {
  return nb::module_::import_("json").attr("loads")(attributes.json);
}

nb::str to_text(std::string_view bytes) {
  return nb::str(checked(PyUnicode_DecodeFSDefaultAndSize(bytes.data(), std::ssize(bytes))));
}

nb::object value_class(const char* name) {
  static const nb::handle values = nb::module_::import_("polychain._values").release();
  return values.attr(name);
}

}  // namespace polychain::python
