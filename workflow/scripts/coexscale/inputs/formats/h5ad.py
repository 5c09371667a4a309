"""AnnData, as a file or an object, whose observations are samples as after pseudobulking.

Neither needs the anndata package.
"""

import io
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.formats.grid import Grid, cell_text
from coexscale.inputs.formats.headings import has_symbols
from coexscale.inputs.formats.matrix import as_array, matrix_grid, refuse_single_cells
from coexscale.inputs.formats.unpack import Content
from coexscale.inputs.messages import some

Annotations = tuple[np.ndarray, dict[str, np.ndarray]]  # the index and columns of `obs` or `var`

# scanpy.get.aggregate leaves `X` empty, and makes a layer of each statistic.
_LEVELS = ("counts", "sum", "mean", "median")
_OTHER_STATISTICS = {"count_nonzero", "var"}


def anndata_grid(name: str, adata: Any, kind: str) -> Grid:
    obs, var = (
        (as_array(frame.index), {str(key): as_array(column) for key, column in frame.items()})
        for frame in (adata.obs, adata.var)
    )
    try:
        x = adata.X
    except KeyError:  # backed by a file without one
        x = None
    return _grid(name, obs, var, x, getattr(adata, "layers", {}), kind)


def h5ad_grid(content: Content, kind: str) -> Grid:
    import h5py

    name = content.name
    try:
        with h5py.File(io.BytesIO(content.data), "r") as file:
            if "obs" not in file or "var" not in file:
                refuse_single_cells(name, [], "matrix" in file or "col_attrs" in file)
                raise InputError(
                    f"{name} is an HDF5 file, but not AnnData. Use the table of the same values, "
                    "such as kallisto's abundance.tsv."
                )
            has_x = "X" in file and file["X"].attrs.get("encoding-type") != "null"
            obs, var = _annotations(file["obs"]), _annotations(file["var"])
            return _grid(name, obs, var, file["X"] if has_x else None, file.get("layers", {}), kind)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, IndexError) as error:
        raise InputError(
            f"{name} cannot be read as AnnData ({error}). Write it again with a recent "
            "anndata, or export it with `adata.to_df().T.to_csv(...)`."
        ) from None


def _grid(
    name: str, obs: Annotations, var: Annotations, x: Any, layers: Mapping[str, Any], kind: str
) -> Grid:
    """Take the layer `counts` if counts are the `kind` of values that is wanted, and else `X`."""
    samples = list(map(cell_text, obs[0]))
    refuse_single_cells(name, samples)
    about = {key: list(map(cell_text, cells.tolist())) for key, cells in obs[1].items()}
    layer = "counts" if kind == "counts" and "counts" in layers else ""
    if x is None:
        layer = _layer_for_x(name, layers)
    # CELLxGENE has its symbols under `feature_name`.
    named = {key.removeprefix("feature_"): cells for key, cells in var[1].items()}
    labels = {"gene": var[0]} | {key: cells for key, cells in named.items() if has_symbols(key)}
    values = _dense(layers[layer] if layer else x).T
    quantity = "counts" if layer == "counts" else ""
    return matrix_grid(name, values, labels, samples, about, quantity=quantity)


def _layer_for_x(name: str, layers: Collection[str]) -> str:
    usable = [layer for layer in _LEVELS if layer in layers][:1] or set(layers) - _OTHER_STATISTICS
    if len(usable) != 1:
        raise InputError(
            f"{name} has no `X`, and no layer that is plainly the expression (it has "
            f"{some(sorted(layers)) or 'none'}). Set `X` to the layer with the values, or "
            'aggregate with `func="sum"`.'
        )
    return next(iter(usable))


def _dense(matrix: Any) -> np.ndarray:
    if hasattr(matrix, "to_memory"):  # a sparse matrix in backed mode
        matrix = matrix.to_memory()
    elif not hasattr(matrix, "dtype"):  # a sparse matrix in a file
        from scipy import sparse

        is_by_column = matrix.attrs["encoding-type"] == "csc_matrix"
        build = sparse.csc_array if is_by_column else sparse.csr_array
        parts = tuple(matrix[part][()] for part in ("data", "indices", "indptr"))
        matrix = build(parts, shape=tuple(matrix.attrs["shape"]))
        matrix.check_format()
    return matrix.toarray() if hasattr(matrix, "toarray") else np.asarray(matrix)


def _annotations(group: Any) -> Annotations:
    keys = group.attrs.get("column-order", [])
    return _cells(group[group.attrs["_index"]]), {key: _cells(group[key]) for key in keys}


def _cells(node: Any) -> np.ndarray:
    if "categories" in node.attrs:  # as anndata 0.7 wrote them
        categories, codes = node.file[node.attrs["categories"]], node
    elif hasattr(node, "dtype"):
        return np.array([v.decode() if isinstance(v, bytes) else v for v in node[()].tolist()], "O")
    elif "codes" in node:
        categories, codes = node["categories"], node["codes"]
    else:
        return np.where(node["mask"][()], np.array(None), _cells(node["values"]))
    return np.append(_cells(categories), np.array(None))[codes[()]]  # a gap has the code -1
