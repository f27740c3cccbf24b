"""The engine against the oracle, and every tuned method against the engine.

Each routes_*.py lists the ROUTES of one method. `cases` turns a route's Support into problems in
which every pair of declared values meets. A case passes if the method's answer is true of its
problem, and false of each neighbouring model: the same problem with one thing changed. So a case
with a wide tolerance, or one that compares nothing, fails.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from aspiration.methods.support import Support
from aspiration.model.problem import Problem


@dataclass(frozen=True)
class Route:
    """A way to reach one tuned kernel or closed form."""

    support: Support
    graphs: Sequence[object]  # small ones on which it is used
    answer: Callable[[Problem], Mapping[str, object]]  # each as a pytest.approx, with its tolerance
    truth: Callable[[Problem], Mapping[str, object]]  # under the same names, from `reference`
    always: Mapping[str, object] = field(default_factory=dict)  # such as {"mutation": 0.05}
    varies: Mapping[str, Sequence[object]] = field(
        default_factory=dict
    )  # in place of the Support's
    adapt: Callable[[Problem], Problem] = lambda problem: problem  # so that it reaches the kernel
    blind_to: Sequence[str] = ()  # what the true answer ignores, as a slope ignores "delta"
