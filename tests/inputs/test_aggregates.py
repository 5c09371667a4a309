"""The reference of `scanpy.get.aggregate`: each statistic becomes a layer of the result."""

from types import SimpleNamespace

import h5py
import pandas as pd
import pytest

from coexscale.errors import InputError
from coexscale.inputs.samples.frames import as_frames
from layouts import COUNTS, GENES, anndata, described, names

ABOUT = described(condition="{c}", time="{t}h").set_axis(names("{c}_{t}h_{r}"))


def aggregate(**layers):
    with h5py.File(anndata(COUNTS.T, ABOUT, **layers), "r+") as file:
        del file["X"]
    return "pseudobulk.h5ad"


@pytest.mark.parametrize(
    ("taken", "others"),
    [("sum", []), ("sum", ["count_nonzero", "mean", "var"]), ("mean", ["var"]), ("raw", [])],
)
def test_the_layer_with_the_expression_stands_in_for_x(drafts, taken, others):
    expected = drafts.init(anndata(COUNTS.T, ABOUT)).study().values
    layers = dict.fromkeys(others, COUNTS.T % 7) | {taken: COUNTS.T}
    assert (drafts.init(aggregate(**layers)).study().values == expected).all()
    adata = SimpleNamespace(X=None, obs=ABOUT, var=pd.DataFrame(index=GENES), layers=layers)
    assert (as_frames(adata, None)[0].to_numpy() == COUNTS).all()


@pytest.mark.parametrize("layers", [[], ["count_nonzero", "var"], ["spliced", "unspliced"]])
def test_other_layers_are_not_guessed_at(drafts, layers):
    printed = drafts.refusal(aggregate(**dict.fromkeys(layers, COUNTS.T)))
    assert "pseudobulk.h5ad has no `X`" in printed and all(name in printed for name in layers)
    adata = SimpleNamespace(X=None, obs=ABOUT, var=None, layers=dict.fromkeys(layers))
    with pytest.raises(InputError, match="Set `X`"):
        as_frames(adata, None)
