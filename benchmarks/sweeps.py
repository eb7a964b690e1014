"""Sweeps up to equivalence: the time to list one space of each kind."""

from collections import Counter

from sage.all import GF

from benchmarks.measure import report, timed
from benchmarks.ratios import baselines
from sage_degdet import all_instances


def _kinds(n, nvars, field):
    return list(all_instances(n, n, nvars, field, up_to="equivalence"))


def _by_dimension(instances):
    return list(Counter(len(A.variable_names()) for A in instances).values())


def sweep_kinds():
    counts = [1, 3, 17, 95, 239, 239, 95, 17, 3, 1]
    ours = timed(lambda: _by_dimension(_kinds(3, None, GF(2))))
    report("the 710 kinds of 3 x 3 spaces, GF(2)", ours, counts, baselines(5.2))
    listed = timed(lambda: _kinds(4, 3, GF(2)))
    instances = listed.answer
    ours = listed._replace(answer=len(instances))
    report("the 5,568 kinds, 4 x 4, dimension 3, GF(2)", ours, 5568, baselines(5.6))
    gaps = timed(lambda: sum(A.rank(proof=True) < A.nc_rank() for A in instances), most=1)
    report("the 8 of them with a rank below the nc-rank", gaps, 8)


ROWS = (sweep_kinds,)
