"""The store's bindings. tests/store/ has the tests of the store itself, on both databases."""

import json
from fractions import Fraction

import polychain as pc
import pytest


@pytest.fixture
def store(tmp_path):
    store = pc.Store(tmp_path / "model.db", wait=0.02)
    store.put("a", pc.cube(Fraction(1, 3)), {"floor": 1})
    store.put({"b": pc.cube(1).translated([1, 0, 0])})
    return store


def test_solids_are_kept_found_and_combined(store):
    name, solid, attributes = store.get("a")
    assert (name, solid.exact_volume(), attributes) == ("a", Fraction(1, 27), {"floor": 1})
    assert store.containing([0, 0, "1/3"]) == ["a"]
    assert store.intersecting(pc.cube(2)) == ["a", "b"]
    assert store.intersecting(pc.Box([0.5, 0, 0], [2, 1, 1])) == ["b"]
    store.combine(pc.Store.Operation.Union, ["a", "b"], "both")
    store.set_attributes("both", {"parts": 2})
    store.remove(["a", "b"])
    assert (store.names(), store.attributes("both")) == (["both"], {"parts": 2})
    assert "a" not in store
    with pytest.raises(pc.InputError, match="no solid is named 'a'"):
        store.get("a")


def test_a_with_block_commits_or_rolls_back(store):
    store.put_complex("house", pc.CellComplex({"hall": pc.cube(1)}))
    with store.open_complex("house", memory_budget=1) as house:
        (room,) = house.add([store.get("b")])
        house.complex().set_attributes(room, {"use": "office"})
        with pytest.raises(pc.ConflictError):
            store.remove(["a"])
    with pytest.raises(KeyError), house:
        house.remove([room])
        raise KeyError
    reopened = store.open_complex("house")
    assert reopened.complex().attributes(room) == {"use": "office"}
    assert reopened.statistics().blocks_loaded == 1
    assert [n.area for n in reopened.complex().neighbours(room)] == [5, 1]


def test_a_city_goes_in_and_tiles_come_out(store, tmp_path):
    city = {"type": "CityJSON", "version": "2.0", "CityObjects": {"x": {}}, "vertices": []}
    (tmp_path / "city.json").write_text(json.dumps(city))
    assert store.import_city(tmp_path / "city.json").skipped == {"x": "it has no geometry"}
    with pytest.warns(pc.ModelWarning, match="reference system is unknown"):
        assert store.write_tiles(tmp_path, size=1).features == 2
    store.set_reference_system("EPSG:3857")
    report = store.write_tiles(tmp_path, range=pc.Box([1, 0], [2, 1]), size=1)
    assert report == pc.TileReport([tmp_path / "1_0.geojson"], 1, True)
