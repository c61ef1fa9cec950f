"""``determine``."""

from argparse import Namespace

from ..base.errors import InputError
from ..catalog.lookup import identify
from ..formats.dataframes import write_csv
from ..inputs.tracking import read_tracking
from .arcs import ARC_OPTIONS, cluster, is_csv, print_arcs
from .subjects import check_outputs, given, satellite_of

_OPTIONS = (
    *("beacons", "orbit", "hold_orbit", "phase_laws", "ocean_loading", "estimate", "burns"),
    *("overlap_hours", "cpr_hours", "cpr_sigma"),
)


def determine(options: Namespace) -> None:
    check_outputs(options)
    tracking = read_tracking(options.files)
    if not (name := options.satellite or (identify(tracking.satellite) and tracking.satellite)):
        owner = f"{tracking.satellite}, which is not in the catalogue" if tracking.satellite else ""
        raise InputError(
            f"{tracking.source} is of {owner or 'no named satellite'}; give --satellite"
        )
    satellite, settings = satellite_of(name, options), given(options, ARC_OPTIONS + _OPTIONS)
    with cluster(options.scheduler) as executor:
        solution = satellite.determine(tracking, executor=executor, **settings)

    orbits = []
    for path in options.output:
        if is_csv(path):
            write_csv(solution.arcs, path)
        elif path.lower().endswith(".json"):
            solution.save(path)
        else:
            orbits.append(path)
    if options.residuals:
        write_csv(solution.residuals, options.residuals)
    if options.plot:
        from .pictures import draw_solution

        draw_solution(solution, options.plot)
    print_arcs(solution, options)
    for path in orbits:  # last, since with no good arc it is an error
        solution.orbit.save(path)
        if not options.json:
            print(f"wrote the orbit to {path}")
