"""``validate``."""

import json
from argparse import Namespace

from ..formats.dataframes import write_csv
from ..inputs.laser_files import read_ranges
from ..inputs.orbit_sources import orbit_for
from ..inputs.spans import Span
from ..model.holder import model_of
from ..results.orbits import orbit_given
from .archive import fetched, span_of
from .subjects import check_outputs, given, one_subject, satellite_name_of, satellite_of


def validate(options: Namespace) -> None:
    check_outputs(options)
    orbit, ranges = orbit_given(options.files), options.ranges and read_ranges(options.ranges)
    if name := options.satellite or getattr(orbit, "satellite", None):
        satellite = satellite_of(name, options)
    elif ranges and ranges.satellite:
        satellite = satellite_of(name := satellite_name_of(ranges), options)
    else:
        name = (satellite := one_subject(options)[0]).name
    if not ranges:
        times = orbit_for(model_of(satellite), orbit, Span(options.start, options.hours)).times
        ranges = fetched(options, name, ["ranges"], **span_of(times))["ranges"]
    result = satellite.validate(
        orbit, ranges, options.stations, **given(options, ("start", "hours", "ocean_loading"))
    )
    for path, table in ((options.output, result.to_frame), (options.passes, lambda: result.passes)):
        if path:
            write_csv(table(), path)
    if options.plot:
        from .pictures import draw_validation

        draw_validation(result, options.plot)
    print(json.dumps(result.figures, indent=1) if options.json else result)
