"""``tune``."""

from argparse import Namespace

from .arcs import ARC_OPTIONS, cluster
from .subjects import check_outputs, given, one_subject


def tune(options: Namespace) -> None:
    check_outputs(options)
    satellite, orbit = one_subject(options)
    with cluster(options.scheduler) as executor:
        tuning = satellite.tune(orbit, executor=executor, **given(options, (*ARC_OPTIONS, "terms")))
    if options.output:
        tuning.save(options.output)
    if options.plot:
        from .pictures import draw_tuning

        draw_tuning(tuning, options.plot)
    print(tuning)
    if options.output:
        print(
            f"wrote the {'tuned' if tuning.has_gain else 'unchanged'} satellite to {options.output}"
        )
