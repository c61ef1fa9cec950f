"""Every threshold of the quality control, with its unit and its basis."""

from dataclasses import dataclass
from math import log


def cost_of(probability: float) -> float:
    """Costs are minus twice the logarithm of a probability."""
    return -2 * log(probability)


@dataclass(frozen=True)
class Limits:
    # The prior probability of each event. Those in time are for one of some 300 times of a day.
    burn: float = 1e-2 / 300 / 10
    """An unlisted burn on one day in a hundred, in one of ten classes of size. The IDS's files list
    a burn on 1 to 10 days in a hundred."""
    time_bias: float = 1e-3 / 10
    """On one day in a thousand, in one of ten classes of size; assumed."""
    attitude: float = 1e-3
    """Any other attitude on one day in a thousand; assumed."""
    due_attitude: float = 0.3
    """The same where beta is near a yaw switch that no timeline gives. Jason-2's came late by up to
    a day."""
    lever_arm: float = 1e-3
    """A lever arm that is wrong by decimetres; assumed."""
    site: float = 1e-2 / 10
    """For each site, in one of ten classes of size. In HY-2A's week 2 of some 50 beacons are
    off."""
    outlier_pass: float = 1e-3
    """For each pass; assumed."""
    unexplained: float = 1e-2
    """A failure of the model for any other cause; assumed."""
    edge: float = 1 / 300
    """Of each end of a span that lies within the arc."""

    alike: float = cost_of(1e-2)
    """Explanations whose costs differ by less are rivals: the odds are under 100 to 1."""
    scanned_strength: float = 3.0
    """The most that a variance component has while faults are sought: that of real quiet days."""
    contender: float = 1 / 3
    """A proposal is solved if it promises this share of the best one's gain."""
    most_events: int = 4
    """In one arc, besides sites and single passes. The IDS's files list up to three burns in a
    row."""
    most_rounds: int = 16
    """Of the search. Real arcs need up to seven."""

    smallest_fault: float = 0.3
    """Metres. With coordinates that are good to 5 cm, a real day puts a beacon up to 0.25 m off.
    The variance components describe anything smaller."""
    smallest_burn: float = 3e-4
    """In m/s. It is what a precise orbit's velocity shows, and moves an orbit by
    `smallest_fault`."""
    largest_offset: float = 30.0
    """Metres. A site's larger offset is not linear to a millimetre, so the site is left out."""
    turn: float = 420.0
    """Seconds on each side of a yaw switch whose passes are left out. Jason's flip takes 581."""
    unknown_force: float = 30.0
    """In nm/s2, the a priori sigma of forces in an unexplained span: the size of solar
    radiation."""

    usual_pass: float = 0.08
    poor_pass: float = 0.15
    """Metres of sigma of a pass's displacement. Real files have up to 0.06."""
    usual_noise: float = 8.0
    """The strength of process noise, in nominal ones. Real files have up to 4."""
    usual_drag: float = 2.5
    """The same for drag. Quiet days have up to 1.8, and the storm of May 2024 has 3."""
    usual_empirical: float = 15.0
    """In nm/s2 along track, once per revolution. The note's macromodels leave up to 8.4."""
    absurd_scale: float = 7.0
    """By how much a fitted scale factor may differ from 1. Real fits, of TOPEX, reach 5."""
    poor_residuals: float = 2.5
    """Times the nominal noise. Real files leave 0.7 to 1.2."""
    poor_share: float = 0.25
    """The share of the passes that may fit no orbit. Real files lose a few in a hundred."""
    poor_fit: float = 2.0
    """Metres of RMS of a fit to positions. Even an on-board orbit fits within 1."""

    sigmas: float = 2.5
    """The error to allow for is so many formal errors. It is reported from `smallest_fault` up."""
    unreliable: float = 0.6
    """Metres of formal error beyond which an epoch is not written: twice `smallest_fault`."""
    weakest_arc: float = 1.0
    """Metres of formal error over a whole arc, beyond which it is weak: an on-board orbit's."""
    lost_passes: int = 3
    """So many passes in a row that do not fit are a fault of the orbit, and not of their sites."""
    confirming_passes: int = 12
    """So many must be left beside an unexplained span. Each tells two numbers, and an orbit has
    some twelve that are nearly free."""
    revolution: float = 7200.0
    """Seconds. No DORIS satellite takes longer, and errors repeat with each revolution."""


LIMITS = Limits()
