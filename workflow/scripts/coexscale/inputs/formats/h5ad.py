"""AnnData files whose observations are samples, as after pseudobulking."""

import io
from collections.abc import Collection
from typing import Any

import numpy as np

from coexscale.errors import InputError
from coexscale.inputs.formats.grid import Grid, cell_text
from coexscale.inputs.formats.matrix import matrix_grid, refuse_single_cells
from coexscale.inputs.formats.unpack import Content
from coexscale.inputs.messages import some

_SYMBOLS = ("symbol", "gene_symbol", "gene_symbols", "gene_name", "feature_name")
# scanpy.get.aggregate leaves `X` empty, and makes a layer of each statistic.
_LEVELS = ("counts", "sum", "mean", "median")
_OTHER_STATISTICS = {"count_nonzero", "var"}


def h5ad_grid(content: Content) -> Grid:
    import h5py

    try:
        with h5py.File(io.BytesIO(content.data), "r") as file:
            return _grid(content.name, file)
    except (OSError, KeyError, ValueError, IndexError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"{content.name} cannot be read as AnnData ({error}). Write it again with a recent "
            "anndata, or export it with `adata.to_df().T.to_csv(...)`."
        ) from None


def layer_for_x(name: str, layers: Collection[str]) -> str:
    """Return the layer that holds the values of an AnnData without `X`."""
    usable = [layer for layer in _LEVELS if layer in layers][:1] or set(layers) - _OTHER_STATISTICS
    if len(usable) != 1:
        raise InputError(
            f"{name} has no `X`, and no layer that is plainly the expression (it has "
            f"{some(sorted(layers)) or 'none'}). Set `X` to the layer with the values, or "
            'aggregate with `func="sum"`.'
        )
    return next(iter(usable))


def _grid(name: str, file: Any) -> Grid:
    if "obs" not in file or "var" not in file:
        is_cells = "matrix" in file or "col_attrs" in file
        refuse_single_cells(name, [], is_cells)
        raise InputError(
            f"{name} is an HDF5 file, but not AnnData. Use the table of the same values, such as "
            "kallisto's abundance.tsv."
        )
    samples, genes = (_texts(file[part], file[part].attrs["_index"]) for part in ("obs", "var"))
    refuse_single_cells(name, samples)
    about = {key: _texts(file["obs"], key) for key in file["obs"].attrs.get("column-order", [])}
    layer = "layers/counts" if "layers/counts" in file else "X"
    if layer not in file or file[layer].attrs.get("encoding-type") == "null":
        layer = f"layers/{layer_for_x(name, list(file.get('layers', ())))}"
    symbol = next((key for key in _SYMBOLS if key in file["var"]), None)
    symbols = _texts(file["var"], symbol) if symbol else []
    quantity = "counts" if layer == "layers/counts" else ""
    return matrix_grid(name, _dense(file[layer]).T, genes, samples, about, symbols, quantity)


def _dense(node: Any) -> np.ndarray:
    if hasattr(node, "dtype"):
        return node[()]
    from scipy import sparse

    build = sparse.csc_array if node.attrs["encoding-type"] == "csc_matrix" else sparse.csr_array
    parts = tuple(node[part][()] for part in ("data", "indices", "indptr"))
    matrix = build(parts, shape=tuple(node.attrs["shape"]))
    matrix.check_format()
    return matrix.toarray()


def _texts(frame: Any, key: str) -> list[str]:
    node = frame[key]
    if hasattr(node, "dtype"):
        if "categories" in node.attrs:  # as anndata 0.7 wrote them
            return _decoded(_plain(frame.file[node.attrs["categories"]]), node[()])
        return _plain(node)
    if "codes" in node:
        return _decoded(_texts(node, "categories"), node["codes"][()])
    pairs = zip(_plain(node["values"]), node["mask"][()], strict=True)
    return ["" if is_missing else text for text, is_missing in pairs]


def _plain(node: Any) -> list[str]:
    return [cell_text(v.decode() if isinstance(v, bytes) else v) for v in node[()].tolist()]


def _decoded(categories: list[str], codes: np.ndarray) -> list[str]:
    return [categories[code] if code >= 0 else "" for code in codes]
