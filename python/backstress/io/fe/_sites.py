"""The places that have a stress of their own.

A node has one site for each material that meets there, and one for each face of each smooth
stretch of shell. Values are averaged within a site, and never across sites.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from backstress._arrays import Floats
from backstress.io.fe._numbering import Integers

# A site's key holds, from its highest bits down: the node's row, the group, the patch, the face.
NODE_SHIFT, GROUP_SHIFT, PATCH_SHIFT = 32, 14, 2
_NODE = -(1 << NODE_SHIFT)
_GROUP = (1 << NODE_SHIFT) - (1 << GROUP_SHIFT)
_PATCH = (1 << GROUP_SHIFT) - (1 << PATCH_SHIFT)
_FACE = (1 << PATCH_SHIFT) - 1


class Groups:
    """Numbers the pairs of a material and a property, in all the files of a part."""

    def __init__(self) -> None:
        self._numbers = {("", ""): 0}

    def number(self, material: str, property_: str) -> int:
        return self._numbers.setdefault((material, property_), len(self._numbers))

    @property
    def names(self) -> list[tuple[str, str]]:
        return list(self._numbers)


@dataclass(frozen=True, eq=False)
class Sites:
    keys: Integers
    """Ascending, so those of a node lie together."""
    normals: Floats | None = None
    """(sites, 3): of a shell whose elements are known, and zero elsewhere."""

    def __len__(self) -> int:
        return len(self.keys)

    @property
    def nodes(self) -> Integers:
        return self.keys >> NODE_SHIFT

    @property
    def groups(self) -> Integers:
        return (self.keys & _GROUP) >> GROUP_SHIFT

    @property
    def faces(self) -> Integers:
        return self.keys & _FACE

    @cached_property
    def mask(self) -> int:
        """The bits of a key that these sites tell apart."""
        used = int(np.bitwise_or.reduce(self.keys))
        return _NODE + sum(bits for bits in (_GROUP, _PATCH, _FACE) if used & bits)

    @property
    def is_plain(self) -> bool:
        """Whether the sites are simply nodes."""
        return self.mask == _NODE

    def are_all_nodes(self, size: int) -> bool:
        """Whether there is one for each node of a mesh, and no more."""
        return len(self) == size and bool((self.nodes == np.arange(size)).all())

    def rows_for(self, others: "Sites") -> Integers:
        """The site here that gives each of ``others`` its value, or -1."""
        if not len(self):
            return np.full(len(others), -1)
        wanted = others.keys & self.mask
        rows = np.searchsorted(self.keys, wanted).clip(max=len(self) - 1)
        return np.where(self.keys[rows] == wanted, rows, -1)

    def of_nodes(self, nodes: Integers) -> tuple[Integers, Integers]:
        """For all sites of these rows of nodes: its row here, and its node's place in ``nodes``."""
        first, end = (np.searchsorted(self.keys, (nodes + i) << NODE_SHIFT) for i in (0, 1))
        owners = np.repeat(np.arange(len(nodes)), end - first)
        return np.arange(len(owners)) + (end - np.cumsum(end - first))[owners], owners


def node_sites(size: int) -> Sites:
    return Sites(np.arange(size, dtype=np.int64) << NODE_SHIFT)


def joined_sites(several: Sequence[Sites], size: int) -> Sites:
    """The sites that any of several fields tells apart, and at least one for each node."""
    distinct = sorted(dict.fromkeys(several), key=lambda sites: -(sites.mask - _NODE).bit_count())
    keys = distinct[0].keys
    for sites in [*distinct[1:], node_sites(size)]:
        reached = np.zeros(len(sites) + 1, dtype=bool)
        reached[sites.rows_for(Sites(keys))] = True
        if not reached[:-1].all():
            keys = np.sort(np.concatenate([keys, sites.keys[~reached[:-1]]]))
    if len(keys) == len(distinct[0]):
        return distinct[0]
    normals = np.zeros((len(keys), 3))
    for sites in reversed(distinct):
        if sites.normals is not None:
            rows = sites.rows_for(Sites(keys))
            normals[rows >= 0] = sites.normals[rows[rows >= 0]]
    return Sites(keys, normals if normals.any() else None)


def greatest_of_each(owners: Integers, measure: NDArray[Any]) -> Integers:
    """The row of the greatest value in each run of equal owners. The first wins a tie."""
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    if len(starts) == len(owners):
        return starts
    return np.asarray(np.lexsort((-measure, owners))[starts], dtype=np.int64)
