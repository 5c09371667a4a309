import pytest

from coexscale.errors import InputError


@pytest.mark.parametrize("cell", ["", "Undetermined", "99", "999"])
def test_a_reference_gene_without_a_signal_stops_the_run_and_names_the_sample(study, cell):
    """docs/inputs.md, Values: a Ct above 50 is missing, as a blank is."""
    rows = "".join(f"g{n}\t{20 + n}\t22\t{28 - n}\n" for n in range(5))
    study.write("table", f"gene\ta\tb\tc\nRef1\t18\t{cell}\t18\nRef2\t17\t17\t17\n{rows}")
    study.sheet({"a": 0, "b": 1, "c": 2})
    with pytest.raises(InputError, match=r"`Ref1` lacks a Ct value .* in `b`\."):
        study.read(values="ct", reference_genes=["Ref1", "Ref2"])
    study.read(values="ct", reference_genes=["Ref2"])
