"""``backstress run``: a durability job from its file to lives, factors and a report."""

from pathlib import Path
from typing import Any

import click

from backstress.cli import _options
from backstress.cli._outputs import check_outputs, write_response
from backstress.cli._report import print_json, print_rows, progress_bar, wrote
from backstress.jobs import JobError, checked, completed, outline, summary

_FACTORS = {"safety_factor": "Safety factor", "load_factor": "Load factor"}
_Rows = list[tuple[str, ...]]


@click.command("run")
@click.argument("job", type=_options.FILE)
@click.option("--check", is_flag=True, help="Only check the job, and say what it would do.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=_options.FILE,
    help="Write the map (.vtu, .csv) or the summary (.json). Can be repeated.",
)
@_options.plot
@click.option("--report", type=_options.FILE, help="Write a report as one .html file.")
@click.option("--history", type=_options.FILE, help="Write the worst node's loops as CSV.")
@_options.as_json
@_options.long_run
def command(
    *,
    job: Path,
    check: bool,
    outputs: tuple[Path, ...],
    plot: Path | None,
    report: Path | None,
    history: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Run a durability job: a part, its materials and a duty cycle.

    JOB is a TOML file, whose keys are in docs/reference/jobs.md. Paths in it are from its own
    folder. The options write files besides those that it names.

    \b
    Examples:
      backstress run arm.toml --report arm.html -o life.vtu --plot life.png
      backstress run arm.toml --check
    """
    named = [*(("-o", path) for path in outputs), ("--plot", plot), ("--report", report)]
    try:
        plan = checked(job, [(option, path.expanduser()) for option, path in named if path])
    except JobError as error:
        for line in error.lines:
            click.echo(f"Error: {' '.join(line.splitlines())}", err=True)
        raise click.exceptions.Exit(1) from None
    check_outputs(*plan.outputs, history, inputs=plan.paths)
    if check:
        found, last = outline(plan), [("Checked", "The job is ready to run.")]
    else:
        with progress_bar("Running") as progress:
            result = completed(plan, progress=progress, **options)
        if history is not None:
            write_response(history, result.history(int(result.worst(1)[0])))
        found = summary(result)
        last = [*_verdict(found), *wrote(*plan.outputs, history)]
    if as_json:
        print_json(found)
        return
    print_rows([*_setting(found), *last])
    for table in (_events(found), _regions(found), _hot_spots(found)):
        if len(table) > 1:
            click.echo()
            print_rows(table, numbers=True)


def _setting(job: dict[str, Any]) -> list[tuple[str, str]]:
    model = [job["model"], job["method"], job["rule"] and f"notch rule {job['rule']}"]
    materials = (
        region["material"] + " (estimated)" * bool(region["estimated"])
        for region in job["regions"]
        if not region["excluded"]
    )
    rows = [
        ("Job", job["title"]),
        ("Material", ", ".join(dict.fromkeys(materials))),
        ("Model", ", ".join(filter(None, model))),
    ]
    loads = dict.fromkeys(event["load"] for event in job["events"])
    for load in loads:
        users = ", ".join(event["name"] for event in job["events"] if event["load"] == load)
        rows.append(("Load", f"{users}: {load}" if len(loads) > 1 else load))
    assumed = (note for region in job["regions"] for note in region["assumed_limits"])
    rows += [("Assumed", note) for note in dict.fromkeys(assumed)]
    if job["static"]:
        rows.append(("Static", job["static"]))
    if job["kt"]:
        return [*rows, ("Kt", ", ".join(f"{kt:g} on {name}" for name, kt in job["kt"].items()))]
    kinds = {"surface": "on a surface", "yielding": "yield", "screened": "screened"}
    kinds["without_stress"] = "without a stress"
    counts = [f"{job[key]:,} {words}" for key, words in kinds.items() if job.get(key)]
    counts += [f"{job['failed']:,} failed"] if "failed" in job else []
    return [*rows, ("Nodes", ": ".join(filter(None, [f"{job['nodes']:,}", ", ".join(counts)])))]


def _verdict(job: dict[str, Any]) -> list[tuple[str, str]]:
    unit, size = job["unit"] or "repeats of the schedule", job["length"]
    if job["life"] is None:
        life = "infinite"
    elif job["static_failures"]:
        life = "0, a static failure"
    else:
        life = f"{_figure(job['service_life'])} {unit}"
        life += f", or {_figure(job['life'])} repeats of the schedule" * bool(job["unit"])
    rows = [("Life", life)]
    if all(ends := job["interval"] or [None]):
        shortest, longest = (_figure(size * end) for end in ends)
        rows.append(("90 % interval", f"{shortest} to {longest} {unit}"))
    if job["target"] is not None:
        words = {True: "met", False: "not met", None: "in doubt, since some nodes have no life"}
        rows.append(
            ("Target", f"{size * job['target']:,.10g} {unit}: {words[job['meets_target']]}")
        )
    for key, name in _FACTORS.items():
        if least := job[key]:
            how = f" by {job['criterion']}" if key == "safety_factor" else " for the target"
            where = "" if least["node"] is None else f", at node {_label(least)}"
            rows.append((name, _factor(least["value"], least["is_bound"]) + how + where))
    return rows


def _events(job: dict[str, Any]) -> _Rows:
    has_shares = any(event.get("share") for event in job["events"])
    rows: _Rows = [("Event", "Repeats", "Samples", "Damage [%]" * has_shares)]
    for event in job["events"]:
        share = f"{100 * event['share']:.1f}" if has_shares else ""
        rows.append((event["name"], f"{event['repeats']:,.10g}", f"{event['samples']:,}", share))
    return rows


def _regions(job: dict[str, Any]) -> _Rows:
    has_lives = "life" in job
    rows: _Rows = [("Region", "Nodes", "Material", _life_heading(job) * has_lives)]
    for region in job["regions"] if len(job["regions"]) > 1 else ():
        life = ""
        if has_lives and region["nodes"] and not region["excluded"]:
            life = ">" * region["screened"] + _life(region["life"], job)
        rows.append(
            (region["name"], f"{region['nodes']:,}", region["material"] or "excluded", life)
        )
    return rows


def _hot_spots(job: dict[str, Any]) -> _Rows:
    if job["kt"] or "hot_spots" not in job:
        return []
    factors = {key: name for key, name in _FACTORS.items() if job[key]}
    has_regions, has_events = len(job["regions"]) > 1, len(job["events"]) > 1
    rows: _Rows = [
        (
            *("Hot spot", *["Region"] * has_regions, _life_heading(job), *factors.values()),
            *(*["Worst event"] * has_events, "At", ""),
        )
    ]
    for spot in job["hot_spots"]:
        event, share = max(spot["shares"].items(), key=lambda pair: pair[1] or 0)
        size = max(map(abs, spot["point"] or [0]))
        place = (f"{x if abs(x) > 1e-9 * size else 0:.4g}" for x in spot["point"] or ())
        rows.append(
            (
                _label(spot),
                *[spot["region"]] * has_regions,
                _life(spot["life"], job),
                *(_factor(spot[key], spot[f"{key}_is_bound"]) for key in factors),
                *[f"{event}, {100 * share:.0f} %" if share else "-"] * has_events,
                ", ".join(place) or "-",
                spot.get("face") or ("surface" if spot["surface"] else ""),
            )
        )
    return rows


def _life_heading(job: dict[str, Any]) -> str:
    return f"Life [{job['unit'] or 'repeats'}]"


def _life(repeats: float | None, job: dict[str, Any]) -> str:
    if repeats is None:
        return "infinite"
    return _figure(repeats * job["length"]) if repeats else "static failure"


def _figure(value: float) -> str:
    """To four figures, and written out where that is easy to read."""
    return f"{float(f'{value:.4g}'):,.10g}" if 1e-3 <= value < 1e9 else f"{value:.3e}"


def _factor(value: float | None, is_bound: bool) -> str:
    return "infinite" if value is None else ">" * is_bound + f"{value:.3f}"


def _label(node: dict[str, Any]) -> str:
    return ".".join(str(node[key]) for key in ("instance", "node") if key in node)
