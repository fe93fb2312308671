"""Which region each site of a part belongs to. A site is a node, or one face or material at it."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from backstress._checks import suggestion
from backstress._errors import InputError
from backstress.io.fe import Integers, Sites
from backstress.jobs._faults import Faults
from backstress.jobs._keys import RegionKeys
from backstress.parts import Part

SELECTORS = ("set", "property", "fe_material", "nodes", "instance")
_NAMES_SHOWN = 12


def regions_of_sites(
    regions: Sequence[RegionKeys], part: Part, sites: Sites, faults: Faults
) -> Integers:
    """The place of each site's region among ``regions``. A later one takes over."""
    owners = np.zeros(len(sites), dtype=np.int64)
    sound = []
    for number, region in enumerate(regions[1:], start=1):
        chosen = _chosen(region, part, sites, faults)
        if chosen is None:
            continue
        if chosen.any():
            owners[chosen] = number
            sound.append(number)
        else:
            faults.add(region.at.removesuffix("."), "It has no nodes. Check what it selects.")
    for number in sound:
        if not (owners == number).any():
            faults.add(
                regions[number].at.removesuffix("."),
                "It has no nodes, since later regions take over all of them. Put it after those.",
            )
    if all(regions[number].exclude for number in np.unique(owners)):
        faults.add("region", "Every node is excluded, so there is nothing to compute.")
    return owners


def selection(region: RegionKeys) -> str:
    """In words."""
    given = {key: values for key in SELECTORS if (values := getattr(region, key))}
    words = (f"{key} {_shown(list(map(str, values)))}" for key, values in given.items())
    return "; ".join(words) or "the whole part"


def _chosen(
    region: RegionKeys, part: Part, sites: Sites, faults: Faults
) -> NDArray[np.bool_] | None:
    """The sites that meet all of the region's selectors, or None if one has a fault."""
    keys = [region.at + key for key in SELECTORS]
    given = [key for key in SELECTORS if getattr(region, key) is not None]
    if not given and not faults.touch(*keys):
        faults.add(
            region.at.removesuffix("."),
            f"It names no nodes. Only the first region covers the part; give this one of: "
            f"{', '.join(SELECTORS)}.",
        )
        return None
    chosen = np.ones(len(sites), dtype=bool)
    for key in given:
        with faults.at(region.at + key):
            chosen &= _selected(key, region, part, sites)
    return None if faults.touch(*keys) else chosen


def _selected(key: str, region: RegionKeys, part: Part, sites: Sites) -> NDArray[np.bool_]:
    if key == "nodes":
        return _numbered(region, part)[sites.nodes]
    if key in ("set", "instance"):
        groups = part.sets if key == "set" else part.instances
        rows = [groups[_called(name, groups, key)] for name in getattr(region, key)]
        return np.isin(sites.nodes, np.concatenate(rows))
    what: Literal["property", "material"] = "property" if key == "property" else "material"
    known = part.properties if key == "property" else part.materials
    names = {_called(name, known, what) for name in getattr(region, key)}
    found = part._model.sites_of(what, names, sites)
    if region.exclude:
        # Where one stress serves both sides of a border, the side that stays needs it.
        found &= ~part._model.sites_of(what, set(known) - names, sites)
    return found


def _numbered(region: RegionKeys, part: Part) -> NDArray[np.bool_]:
    numbers = np.array(region.nodes)
    if (missing := numbers[~np.isin(numbers, part.node_ids)]).size:
        raise InputError(
            f"The part has no node {_shown(list(map(str, missing)))}. Its numbers run from "
            f"{part.node_ids.min()} to {part.node_ids.max()}."
        )
    chosen = np.isin(part.node_ids, numbers)
    if region.instance is None and chosen.sum() > len(np.unique(numbers)):
        raise InputError(
            f"Several instances have these numbers. Add the key instance, with one or more of: "
            f"{_shown(list(part.instances))}."
        )
    return chosen


def _called(name: str, known: Mapping[str, Integers], what: str) -> str:
    """Solvers change the letter case of names."""
    if name in known:
        return name
    for other in known:
        if other.lower() == name.lower():
            return other
    held = f"They have: {_shown(list(known))}." if known else "They name none."
    advice = "" if known else " A solver's input deck, given as mesh, may."
    raise InputError(
        f'The results have no {what} "{name}".{suggestion(name, known)} {held}{advice}'
    )


def _shown(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMES_SHOWN:,} more" * (len(names) > _NAMES_SHOWN)
    return ", ".join(names[:_NAMES_SHOWN]) + more
