"""An AnnData gives the same study as an object, in backed mode and as an h5ad file."""

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from coexscale.errors import InputError
from coexscale.inputs.given import given_study
from layouts import COUNTS, GENES, SYMBOLS, described, names

OBS = described(condition="{c}", time="{t}h").set_axis(names("{c}_{t}h_{r}"))
LOGS = np.log2(COUNTS + 1.0)

pytestmark = pytest.mark.filterwarnings("ignore:The 'future.infer_string' option")


def annotated(x=COUNTS, obs=OBS, about_genes=None, store=np.array, **layers):
    return anndata.AnnData(
        None if x is None else store(x.T),
        obs.astype(dict.fromkeys(OBS, object)).set_axis(list(obs.index)),
        pd.DataFrame(about_genes, GENES),
        layers={name: store(values.T) for name, values in layers.items()},
    )


@pytest.fixture(autouse=True)
def plain_strings():
    """anndata 0.12, the last for Python 3.11, cannot write the strings of pandas 3."""
    with pd.option_context("future.infer_string", False):
        yield


@pytest.fixture(params=["object", "backed", "file"])
def read(request, study):
    def read_as(adata, values="counts"):
        path, settings = study.folder / "pseudobulk.h5ad", study.settings(values=values)
        if request.param == "object":
            return given_study(adata, None, settings)[0]
        adata.write_h5ad(path)
        if request.param == "backed":
            return given_study(anndata.read_h5ad(path, backed="r"), None, settings)[0]
        adata.obs.assign(file=path.name).to_csv(study.folder / "samples.tsv", index_label="column")
        return study.checked(values=values)

    return read_as


def values_of(study):
    return pd.DataFrame(study.values, study.genes, study.labels).loc[GENES, OBS.index].to_numpy()


@pytest.mark.parametrize("store", [np.array, sparse.csr_matrix, sparse.csc_array])
@pytest.mark.parametrize(("kind", "expected"), [("counts", COUNTS), ("log_intensity", LOGS)])
def test_counts_come_from_their_layer_and_other_values_from_x(read, store, kind, expected):
    assert (values_of(read(annotated(LOGS, store=store, counts=COUNTS), kind)) == expected).all()


@pytest.mark.parametrize(
    ("taken", "others"),
    [("sum", []), ("sum", ["count_nonzero", "mean", "var"]), ("mean", ["var"]), ("raw", [])],
)
def test_the_layer_with_the_expression_stands_in_for_x(read, taken, others):
    """The reference of `scanpy.get.aggregate`: each statistic becomes a layer of the result."""
    layers = dict.fromkeys(others, COUNTS % 7) | {taken: COUNTS}
    assert (values_of(read(annotated(None, **layers))) == COUNTS).all()


@pytest.mark.parametrize("layers", [[], ["count_nonzero", "var"], ["spliced", "unspliced"]])
def test_other_layers_are_not_guessed_at(read, layers):
    with pytest.raises(InputError, match=f"has no `X`.*{'.*'.join(layers)}.*Set `X`"):
        read(annotated(None, **dict.fromkeys(layers, COUNTS)))


@pytest.mark.parametrize(
    "heading", ["symbol", "SYMBOL", "hgnc_symbol", "external_gene_name", "feature_name", "Gene"]
)
def test_symbols_are_found_under_any_heading_that_a_table_may_have(read, heading):
    var = {"gene_ids": [f"E{n}" for n in range(len(GENES))], "n_cells": 5}
    study = read(annotated(about_genes=var | {heading: pd.Categorical([None, *SYMBOLS[1:]])}))
    assert study.symbols == dict(zip(GENES[1:], SYMBOLS[1:], strict=True))
    assert (values_of(study) == COUNTS).all()


def test_single_cells_are_refused_with_the_cure(read):
    cells = OBS.set_axis([f"AAACCTGAGAAACC-{n}" for n in range(len(OBS))])
    with pytest.raises(InputError, match=r"single cells.*pseudobulk.*scanpy\.get\.aggregate"):
        read(annotated(obs=cells))


def test_a_view_has_only_its_own_samples_and_genes(study):
    view = annotated(LOGS, store=sparse.csr_matrix, counts=COUNTS)[OBS.condition == "virus", 5:]
    read, _ = given_study(view, None, study.settings(values="counts"))
    assert (read.genes.tolist(), sorted(read.labels)) == (GENES[5:], sorted(view.obs_names))
    assert read.values.sum() == view.layers["counts"].sum()


def test_init_finds_the_design_that_the_object_has(drafts, study):
    depth = pd.array([None, *range(len(OBS) - 1)], "Int64")
    adata = annotated(LOGS, OBS.assign(depth=depth), {"SYMBOL": SYMBOLS}, counts=COUNTS)
    adata.write_h5ad("pseudobulk.h5ad")
    drafted = drafts.init("pseudobulk.h5ad").study()
    given, _ = given_study(adata, None, study.settings(values="counts"))
    assert (drafted.kind, drafted.labels, drafted.symbols) == (
        "counts",
        given.labels,
        given.symbols,
    )
