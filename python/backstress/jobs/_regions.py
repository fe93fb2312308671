"""A job's regions: their materials and design factors, and the damage model that suits them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from backstress._errors import InputError
from backstress.design import Factors, InService, check_criterion, in_service
from backstress.fatigue import BEST_ESTIMATE, STRESS_LIFE, damage_model, estimated_by
from backstress.jobs._faults import Faults
from backstress.jobs._file import beside, existing
from backstress.jobs._keys import JobKeys, RegionKeys
from backstress.jobs._places import SELECTORS
from backstress.material import Material, builtin_names, locate, stress_unit

_FACTORS = ("roughness", "strength_factor", "support", "gradient", "survival", "scatter", "family")


@dataclass(frozen=True, eq=False)
class JobRegion:
    number: int
    """Its place in the file, from 0."""
    keys: RegionKeys
    file: Path
    material: Material
    """As its file has it."""
    factors: Factors
    service: InService
    estimate: str | None
    """What its fatigue constants were estimated by, unless they were measured."""
    assumed_limits: Sequence[str]
    """Sentences on the fatigue limits that its material leaves out."""


def region_name(keys: JobKeys, number: int) -> str:
    return keys.region[number].name or f"region {number + 1}"


def read_regions(job: Path, keys: JobKeys, faults: Faults) -> tuple[list[JobRegion], str]:
    """The regions that have no fault and are not excluded, and the damage model."""
    if not keys.region and not faults.touch("region"):
        faults.add("region", "There is none. Add a [[region]] with the part's material.")
    loaded: dict[int, tuple[Path, Material]] = {}
    for number, region in enumerate(keys.region):
        _check_keys(keys, number, faults)
        if region.exclude or faults.touch(f"{region.at}material"):
            continue
        if region.material is not None:
            with faults.at(f"{region.at}material"):
                file = _material_file(job, region.material)
                loaded[number] = file, Material.load(file)
        elif 0 in loaded:
            loaded[number] = loaded[0]
        elif number == 0 or keys.region[0].exclude:
            faults.add(f"{region.at}material", "It is missing. Give a file or a built-in name.")
    _check_one_unit(keys, {number: each for number, (_, each) in loaded.items()}, faults)
    model = keys.model or _usual_model([material for _, material in loaded.values()])
    regions = (
        _region(keys, number, *each, model=model, faults=faults) for number, each in loaded.items()
    )
    return list(filter(None, regions)), model


def _check_keys(keys: JobKeys, number: int, faults: Faults) -> None:
    region = keys.region[number]

    def refuse(names: Sequence[str], why: str) -> None:
        for name in names:
            if getattr(region, name) != getattr(RegionKeys, name):
                faults.add(region.at + name, why)

    if number == 0:
        refuse(SELECTORS, "The first region covers the whole part. Select nodes in a later one.")
    elif keys.kt is not None:
        faults.add(region.at.removesuffix("."), "A job with a kt has one point, so one region.")
    if region_name(keys, number) in (region_name(keys, other) for other in range(number)):
        faults.add(f"{region.at}name", "An earlier region has this name too.")
    if region.exclude:
        refuse(("material", *_FACTORS), "The region is excluded, so this would have no effect.")
    elif keys.kt is None:
        refuse(["gradient"], "It is for a job with a kt. With a mesh, give support = true.")
    elif region.gradient is None and not faults.touch(f"{region.at}gradient"):
        refuse(["support"], "Without a mesh it needs the key gradient, the relative one in 1/mm.")
    if region.support and keys.results and not (keys.length_unit or faults.touch("length_unit")):
        faults.add(
            "length_unit", 'It is missing, but support needs the mesh\'s unit, such as "mm".'
        )


def _check_one_unit(keys: JobKeys, materials: Mapping[int, Material], faults: Faults) -> None:
    first = None
    for number, material in materials.items():
        if (unit := stress_unit(material)) and unit != (first := first or unit):
            faults.add(
                f"{keys.region[number].at}material",
                f"Its E shows it to be in {unit}, but an earlier material is in {first}. Give all "
                "in the unit of the stresses.",
            )


def _material_file(job: Path, name: str) -> Path:
    if name.lower() in map(str.lower, builtin_names()):
        return locate(name)
    if beside(job, name).exists() or name.lower().endswith(".toml") or "/" in name:
        return existing(job, name)
    raise InputError(
        f'"{name}" is neither a file beside the job nor a built-in material: '
        f"{', '.join(builtin_names())}."
    )


def _usual_model(materials: Sequence[Material]) -> str:
    only_has_curve = (each.stress_life and not _suits(each, BEST_ESTIMATE) for each in materials)
    return STRESS_LIFE if any(only_has_curve) else BEST_ESTIMATE


def _suits(material: Material, model: str) -> bool:
    with suppress(InputError):
        damage_model(material, model)
        return True
    return False


def _region(
    keys: JobKeys, number: int, file: Path, material: Material, *, model: str, faults: Faults
) -> JobRegion | None:
    region = keys.region[number]
    assumed: tuple[str, ...] = ()
    if keys.safety.criterion is not None:
        with faults.at("safety.criterion"):
            assumed = check_criterion(material, keys.safety.criterion)
    if faults.touch("model"):
        return None
    with faults.at(f"{region.at}material"):
        damage_model(material, model)
    if faults.touch(f"{region.at}material", "life.survival", *(region.at + k for k in _FACTORS)):
        return None
    with faults.at("method"):
        damage_model(material, model, keys.method)
    try:
        factors = Factors(
            roughness=region.roughness,
            strength_factor=region.strength_factor,
            survival=region.survival or keys.life.survival,
            scatter=region.scatter,
            support=region.support or region.gradient is not None,
            family=region.family,
        )
        service, estimate = in_service(material, factors, model), estimated_by(material, model)
        return JobRegion(number, region, file, material, factors, service, estimate, assumed)
    except InputError as error:
        named = str(error).partition(" ")[0]
        faults.add(region.at + named if named in _FACTORS else region.at[:-1], str(error))
    return None
