"""What was saved opens again, whole."""

import pickle
from math import isclose, sqrt
from pathlib import Path

import pytest
from sage.all import QQ, load

from sage_degdet import storage
from tests import stored

SINCE_FORMAT_3 = ["format_3.sobj", "saved now"]


@pytest.fixture(scope="module", params=["format_1.sobj", "format_2.sobj", *SINCE_FORMAT_3])
def loaded(request):
    if request.param == "saved now":
        objects = stored.inputs()
        saved = objects, stored.certificates(objects), stored.records(objects)
        again = pickle.loads(pickle.dumps(saved))
        assert again == saved
        return again
    return load(str(Path(stored.__file__).parent / "fixtures" / request.param))


def test_inputs(loaded):
    objects, expected = loaded[0], stored.inputs()
    for name, value in objects.items():
        assert value == expected[name], name
        assert not hasattr(value, "coefficients") or value.parent() is expected[name].parent()
    assert objects["graph"].variable_labels() == list(stored.GRAPH.edges(sort=True))
    assert objects["graph matchings"].maximum("labels")[0] == QQ(23) / 4
    assert objects["plane matchings"].planes() == expected["plane matchings"].planes()


def test_certificates(loaded):
    assert len(loaded[1]) >= 60 and all(certificate.verify() for certificate in loaded[1].values())
    assert loaded[1]["degree in t"].value == -4 and loaded[1]["rank, dense over GF(9)"].value == 3


def test_records(loaded):
    records = loaded[2]
    assert records["report"].blow_up_size == 2
    assert records["report"].polytopes[2] == loaded[0]["graph"].nc_independent_set_polytope()
    assert records["step"].leading.nc_rank() == records["step"].nc_rank == 2
    assert records["search"].original.deg_Det() == 0 and records["search"].status == "refuted"
    assert isclose(records["constant"], sqrt(3) / 2, rel_tol=records["constant"].tolerance)


@pytest.mark.parametrize("loaded", SINCE_FORMAT_3, indirect=True)
def test_families_and_symmetries(loaded):
    records = loaded[2]
    assert [records["degree function"](s) for s in (0, 1, 5)] == [8, 8, 14]
    assert sorted(size for _, size in records["orbits"].vertex_orbits) == [1, 1, 3]
    assert records["orbits"].cross_check().agrees and records["report"].verify()
    assert records["exceptions"] == stored.inputs()["family"].polytope_exceptions()
    assert "67" in repr(records["sweep"])  # the subspaces of GF(2)^4


def test_a_later_format_says_what_to_do():
    with pytest.raises(ValueError, match=r"format 99.*upgrade"):
        storage.restore("SymbolicMatrix", 99, None)


def test_an_unnamed_field_keeps_its_modulus():
    """This was saved on Sage 9.5: [[z, 1], [z^2, z]] over GF(p^2), and its certificate."""
    A, certificate = load(str(Path(stored.__file__).parent / "fixtures" / "saved_on_sage_9_5.sobj"))
    assert (A.nc_rank(), certificate.verify(), certificate.is_for(A)) == (1, True, True)
    assert pickle.loads(pickle.dumps(A)) == A
