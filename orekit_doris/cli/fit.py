"""``fit``."""

from argparse import Namespace

from ..base.files import is_csv
from ..formats.dataframes import write_csv
from ..results.arcs import arc_results
from ..results.fit import Fit
from .archive import OF_ORBITS, complete
from .arcs import ARC_OPTIONS, cluster, fail_if_incomplete, print_arcs
from .subjects import check_outputs, given, subjects


def fit(options: Namespace) -> None:
    check_outputs(options)
    complete(options, "orbit", OF_ORBITS)
    pairs, settings = subjects(options), given(options, (*ARC_OPTIONS, "estimate", "burns"))
    with cluster(options.scheduler) as executor:
        fits = [satellite.fit(orbit, executor=executor, **settings) for satellite, orbit in pairs]
    result = Fit([arc for part in fits for arc in arc_results(part)])
    if options.output and is_csv(options.output):
        write_csv(result.arcs, options.output)
    elif options.output:
        result.save(options.output)
    if options.residuals:
        write_csv(result.residuals, options.residuals)
    if options.plot:
        from .pictures import draw_fit

        draw_fit(result, options.plot)
    print_arcs(result, options)
    fail_if_incomplete(result, options)
