"""``locate``."""

import json
from argparse import Namespace

from ..base.files import is_csv
from ..formats.dataframes import write_csv
from ..locate_api import locate as job
from ..results.arcs import arc_records
from ..results.location import solution_of
from .archive import OF_BEACONS, OF_ORBITS, fetched, require_span
from .arcs import cluster, fail_if_incomplete
from .catalog import overrides
from .determine import OPTIONS
from .subjects import PASSED_ON, check_outputs, given


def locate(options: Namespace) -> None:
    check_outputs(options)
    if not options.files:
        _from_archive(options)
    settings = given(options, (*OPTIONS, *PASSED_ON, "ranges", "antenna_offsets"))
    settings |= {"overrides": overrides(options), "use_downloads": not options.no_downloads}
    with cluster(options.scheduler) as executor:
        located = job(
            options.files,
            satellites=options.satellite or (),
            tie=not options.no_tie,
            pole=options.pole or bool(options.pole_table),
            executor=executor,
            **settings,
        )
    for path in options.output:
        if is_csv(path):
            write_csv(located.to_frame(), path)
        else:
            located.save(path)
    for path, name in ((options.series, "series"), (options.pole_table, "pole")):
        if path:
            write_csv(getattr(located, name), path)
    if options.plot:
        from .pictures import draw_location

        draw_location(located, options.plot)
    if options.json:
        tables = {"beacons": located.to_frame(), "antennas": located.antennas, "pole": located.pole}
        document = {
            k: json.loads(t.to_json(orient="records", date_format="iso")) for k, t in tables.items()
        }
        document |= {
            "helmert": located.helmert.to_dict("index"),
            "error_factor": located.error_factor,
        }
        print(json.dumps(document | {"arcs": arc_records(solution_of(located))}, indent=1))
    else:
        print(located, *(f"wrote {path}" for path in options.output), sep="\n")
    fail_if_incomplete(solution_of(located), options)


def _from_archive(options: Namespace) -> None:
    require_span(options)
    kinds = ("tracking", *OF_BEACONS, *OF_ORBITS, *["ranges"] * bool(options.stations))
    each = [fetched(options, name, kinds) for name in options.satellite]
    for kind in {kind for found in each for kind in found}:
        paths = (found[kind] for found in each if kind in found)
        listed = (path for some in paths for path in (some if isinstance(some, list) else [some]))
        setattr(options, "files" if kind == "tracking" else kind, [*dict.fromkeys(listed)])
    options.hours = options.hours or 24.0
