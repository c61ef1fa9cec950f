"""``compare``."""

import json
from argparse import Namespace

from ..base.errors import printable
from ..formats.dataframes import write_csv
from ..jobs import compare as job
from .subjects import check_outputs, given


def compare(options: Namespace) -> None:
    check_outputs(options)
    difference = job.compare(*options.files, **given(options, ("start", "hours", "satellite")))
    if options.output:
        write_csv(difference.to_frame(), options.output)
    if options.plot:
        from .pictures import draw_difference

        draw_difference(difference, options.plot)
    print(json.dumps(difference.figures, indent=1) if options.json else printable(str(difference)))
