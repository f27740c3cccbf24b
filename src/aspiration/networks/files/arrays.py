"""Arrays from MATLAB and NumPy, which scipy and numpy read. Nothing is unpickled."""

import io
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from aspiration.networks.files.listing import Column, Listing, UnfitFileError
from aspiration.networks.files.matrices import indexed_listing, two_sided_listing, with_doubt
from aspiration.networks.files.parts import Part
from aspiration.networks.files.rows import MOST_LINES


def stored_array(data: bytes, suffix: str, part: Part) -> Any:
    """The wanted matrix of a .mat, .npy or .npz file, dense or sparse. None for any other file."""
    members = zipfile.ZipFile(io.BytesIO(data)).namelist() if data[:4] == b"PK\x03\x04" else []
    is_numpy = data.startswith(b"\x93NUMPY") or any(name.endswith(".npy") for name in members)
    # MATLAB's version 4 has no signature, and its ending is used for text too.
    is_old = suffix == ".mat" and data[12:16] == bytes(4) and 0 in data[:4]
    is_matlab = data.startswith(b"MATLAB 5.0") or (is_old and not (members or is_numpy))
    if not (is_matlab or is_numpy):
        return None
    try:
        matrices = dict(_matrices("", _matlab(data) if is_matlab else _numpy(data)))
    except Exception as error:  # a damaged file makes the libraries raise errors of many kinds
        cause = f"cannot be read as {'MATLAB' if is_matlab else 'NumPy'} data: {error}"
        if "pickle" in str(error):
            cause = "holds pickled objects, which could run code; save an array of numbers"
        raise UnfitFileError(None, cause) from None
    names = list(matrices)
    return matrices[names[0 if names == [""] else part.pick("matrix of real numbers", names)]]


def _matlab(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat

    stream: Any = io.BytesIO(data)
    variables = loadmat(stream, simplify_cells=True, spmatrix=False)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _numpy(data: bytes) -> Any:
    from scipy.sparse import load_npz

    stored = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(stored, np.ndarray):
        return stored
    return load_npz(io.BytesIO(data)) if {"format", "shape"} <= set(stored) else dict(stored)


def _matrices(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Each matrix, named by the way to it through structs, cells and stacks: `nets.2`."""
    shape: Any = getattr(value, "shape", ())
    if isinstance(value, dict):
        inner = list(value.items())
    elif isinstance(value, list) or (shape and value.dtype == object):
        inner = list(enumerate(value if isinstance(value, list) else value.ravel("F"), 1))
    elif len(shape) == 3 and (shape[0] == shape[1]) != (shape[1] == shape[2]):
        inner = list(enumerate(np.moveaxis(value, 2 if shape[0] == shape[1] else 0, 0), 1))
    else:
        inner = []
        if len(shape) == 2 and min(shape) > 1 and value.dtype.kind in "biuf":
            if hasattr(value, "check_format"):  # scipy trusts a sparse matrix's indices
                value.check_format(full_check=True)
            yield name, value
    for key, each in inner:
        yield from _matrices(f"{name}.{key}".lstrip("."), each)


def read_array(array: Any, form: str, is_declared: bool) -> Listing:
    from scipy.sparse import coo_array

    height, width = array.shape
    if form == "matrix" and height != width:
        raise UnfitFileError(
            None, f"has {height:,} rows and {width:,} columns, so it is not square"
        )
    is_dense = isinstance(array, np.ndarray)
    if (np.count_nonzero(array) if is_dense else array.nnz) > MOST_LINES:
        raise UnfitFileError(None, f"is too large: a matrix may have {MOST_LINES:,} entries")
    if is_dense:
        places = np.nonzero(array)
        ends, values = np.column_stack(places), array[places]
    else:
        (matrix := coo_array(array)).sum_duplicates()
        ends, values = np.column_stack(matrix.coords).astype(np.int64), matrix.data
    is_empty_diagonal = np.isnan(values) & (ends[:, 0] == ends[:, 1]) & (form == "matrix")
    is_edge = (values != 0) & ~is_empty_diagonal
    distinct, codes = np.unique(values[is_edge].astype(float), return_inverse=True)
    ends, entries = ends[is_edge], Column(list(map(repr, distinct.tolist())), codes)
    lines = np.zeros(len(ends), np.int64)
    if form == "incidence":
        return two_sided_listing((height, width), 1, ends, lines, entries)
    listing = indexed_listing(height, str, ends, lines, entries)
    return listing if is_declared else with_doubt(listing)


def array_text(array: Any) -> str:
    """The array as a table, which may be an edge list or a table of neighbours."""
    if not isinstance(array, np.ndarray) or array.size > 3 * MOST_LINES:
        raise UnfitFileError(
            None,
            f"holds a matrix of {array.shape[0]:,} by {array.shape[1]:,}; if its rows and columns "
            "are different nodes, give --format incidence",
        )
    rows = ("\t".join(repr(value).removesuffix(".0") for value in row) for row in array.tolist())
    return "\n".join(rows)
