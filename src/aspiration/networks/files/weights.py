"""Choose the weights among the attributes of a file's edges, or count contacts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from aspiration.networks import vocabulary
from aspiration.networks.cleaning import Edges, Mask, counted, first, without_zeros
from aspiration.networks.files.listing import Column, Listing, UnfitFileError
from aspiration.networks.files.numbers import check_decimal_mark, is_number, to_float
from aspiration.networks.reading import Reading


def with_weights(listing: Listing, reading: Reading) -> Edges:
    """Edges whose weights are at fault come back without any, so that the rest is still judged."""
    edges = listing.edges
    if reading.directed and listing.is_direction_open:
        edges = replace(edges, directed=np.ones(len(edges.ends), bool))
    filled = {name: cells for name, cells in listing.attributes.items() if any(cells.distinct())}
    edges = _with_kinds_noted(edges, filled)
    time = next((cells for name, cells in filled.items() if vocabulary.is_time(name)), None)
    try:
        name = _weight_name(edges, filled, reading)
    except UnfitFileError as error:
        edges, name = edges.with_fault(error.line, error.cause), None
    if name is not None and not reading.unweighted:
        edges = replace(edges, weight_origin=listing.places.get(name, f"the attribute {name!r}"))
        return _parsed(edges, filled[name], listing.point_may_group)
    if name is not None:
        is_zero = filled[name].map(to_float, float) == 0
        if not is_zero.all():
            edges = without_zeros(edges, is_zero)
            time = time and Column(time.words, time.codes[~is_zero])
    return edges if time is None else _contacts(edges, time, reading)


def _with_kinds_noted(edges: Edges, attributes: Mapping[str, Column]) -> Edges:
    """Edges of several relations, such as likes and dislikes, are seldom meant as one graph."""
    for name, cells in attributes.items():
        kinds = cells.distinct() if vocabulary.is_relation(name) else []
        kinds = [kind for kind in kinds if kind.lower() not in ("", "directed", "undirected")]
        if len(kinds) > 1:
            edges = edges.with_note(
                f"Took the edges of all {len(kinds):,} values of {name!r}, such as {kinds[0]!r} "
                f"and {kinds[1]!r}, as one network."
            )
    return edges


def _weight_name(edges: Edges, attributes: Mapping[str, Column], reading: Reading) -> str | None:
    if reading.weight is not None:
        return _named(reading.weight, attributes)
    candidates = vocabulary.weight_names(list(attributes))
    if len(candidates) == 1:
        return candidates[0]
    if reading.unweighted:
        return None
    for name in candidates or attributes:
        if vocabulary.is_no_weight(name) or vocabulary.is_time(name):
            continue
        if (holds_number := attributes[name].map(is_number)).any():
            raise UnfitFileError(
                edges.line(first(holds_number)),
                f"{name!r} holds numbers that may or may not be weights; choose among "
                f"{', '.join(map(repr, candidates or attributes))} with --weight NAME, or give "
                "--unweighted",
            )
    return None


def _named(wanted: str, attributes: Mapping[str, Column]) -> str:
    alike = [name for name in attributes if vocabulary.word(name) == vocabulary.word(wanted)]
    if wanted in attributes or len(alike) == 1:
        return wanted if wanted in attributes else alike[0]
    known = ", ".join(map(repr, attributes)) or "none"
    raise UnfitFileError(
        None, f"--weight names {wanted!r}, but the edges have no such values; they have {known}"
    )


def _parsed(edges: Edges, cells: Column, point_may_group: bool) -> Edges:
    weights = cells.map(to_float, float)
    if np.isnan(weights).any():
        # The diagonal of a melted matrix.
        weights[edges.is_loop & cells.map(vocabulary.is_missing)] = 0
    if (is_unfit := np.isnan(weights)).any():
        return _with_unfit_recorded(edges, cells, is_unfit).where(weights != 0)
    try:
        assert edges.lines is not None
        check_decimal_mark(cells, edges.lines, point_may_group, "weight")
    except UnfitFileError as error:
        return edges.with_fault(error.line, error.cause).where(weights != 0)
    return replace(edges, weights=weights)


def _with_unfit_recorded(edges: Edges, cells: Column, is_unfit: Mask) -> Edges:
    is_empty = is_unfit & ~cells.map(bool)
    if is_empty.any():
        entry = first(is_empty)
        edges = edges.with_fault(
            edges.line(entry),
            f"{edges.describe(entry)} has no weight ({is_empty.sum():,} of "
            f"{counted(len(is_empty), 'edge')} in all); give every edge one, or let --unweighted "
            "ignore them",
        )
    if (is_text := is_unfit & ~is_empty).any():
        entry = first(is_text)
        extent = f"{is_text.sum():,} of {len(is_text):,}"
        extent = "no weight is a number" if is_unfit.all() else f"{extent} are not"
        edges = edges.with_fault(
            edges.line(entry),
            f"the weight {cells[entry]!r} is not a plain number ({extent}); write weights like "
            "1500 or 0.25 and quote a name that holds a separator, or let --unweighted ignore them",
        )
    return edges


def _contacts(edges: Edges, time: Column, reading: Reading) -> Edges:
    """An edge weighs its number of contacts, whichever of its ends is listed first."""
    size, listed = len(edges.names), len(edges.ends)
    forward, backward = edges.ends @ [size, 1], edges.ends @ [1, size]
    is_loop, unweighted = (forward == backward) & (not reading.loops), reading.unweighted
    one_way, other_way = (np.lexsort((keys, time.codes)) for keys in (forward, backward))
    # A list that gives each contact from both sides counts it once, as cleaning does for edges.
    is_mirrored = np.array_equal(forward[one_way], backward[other_way])
    keys = np.where(edges.directed | is_mirrored, forward, np.minimum(forward, backward))
    keys[is_loop] = -1 - np.flatnonzero(is_loop)  # each is left for cleaning to count
    _, entries, counts = np.unique(keys, return_index=True, return_counts=True)
    order = np.argsort(entries)
    edges = edges.where(entries[order])
    if not is_mirrored:
        edges = replace(
            edges, ends=np.where(edges.directed[:, None], edges.ends, np.sort(edges.ends))
        )
    weighing = "with the weight 1" if unweighted else "that weighs their number"
    if not unweighted:
        edges = replace(
            edges, weights=counts[order].astype(float), weight_origin="the number of contacts"
        )
    return edges.with_note(
        f"Read {counted(listed, 'contact')}, and merged each pair's into an edge {weighing}."
    )
