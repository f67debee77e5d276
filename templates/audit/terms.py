"""Prints the terms of D2(b), an operator for (b u')', for sbpgen to audit. Fill in the marked line, and then run

    python3 driver.py | sbpgen audit -

Import your module below.
A line "i j k value" has the factor of b[k]*u[j] in row i. A term that no b multiplies has "none" for k.
"""
import sys

import numpy as np

# The number of points, which keeps the two ends apart up to order 12.
POINTS = 80
# A bilinear routine agrees with its terms to this share of their size, also in single precision.
TOLERANCE = 1e-5
# The type of your arrays. For single precision it is np.float32.
NUMBER = np.float64
# A double is printed with all its digits, and a single with the six places that it is good to.
FORMAT = "%.6f" if NUMBER == np.float32 else "%.17g"


def apply_operator(n, h, b, u, out):
    """Sets or fills out = D2(b) u on n points with the spacing h = 1, which is the interval from 0 to n - 1."""
    sys.exit("driver: put a call of your routine in the line marked FILL IN")  # FILL IN, like: out = second(b, u, h)
    return out


def evaluated(b, u):
    """The routine gets copies of b and u, which it may overwrite, and an output of zeros, which it may add to."""
    out = np.ravel(apply_operator(POINTS, 1.0, b.astype(NUMBER), u.astype(NUMBER), np.zeros(POINTS, NUMBER)))
    if out.size != POINTS or np.iscomplexobj(out):
        sys.exit("driver: the routine must give one real number for each point")
    if not np.isfinite(out).all():
        sys.exit("driver: the routine gave a number that is not finite; it must not divide by b")
    return out.astype(float)


def matrix_for(b):
    """Column j of D2(b) is the result for the unit vector j."""
    return np.column_stack([evaluated(b, unit) for unit in np.eye(POINTS)])


# terms[:, :, k] is the matrix for the unit vector b = k, less the one for b = 0.
bare = matrix_for(np.zeros(POINTS))
terms = np.dstack([matrix_for(unit) - bare for unit in np.eye(POINTS)])

# One more call, on uneven values, shows whether these terms are all that the routine does.
probe_u = 2 * np.sin(np.arange(1, POINTS + 1) ** 2)
probe_b = 2 + np.cos(np.arange(1, POINTS + 1) ** 2)
sizes = abs(bare).sum(axis=1) + abs(terms).sum(axis=(1, 2))
if (abs(evaluated(probe_b, probe_u) - (bare + terms @ probe_b) @ probe_u) > TOLERANCE * sizes).any():
    sys.exit("driver: the routine is not linear in u and in b; turn off boundary data, sources and limiters")
if not sizes.any():
    sys.exit("driver: the routine gave only zeros; its result must go to out")
if not sizes.all():
    print(f"driver: the routine leaves {(sizes == 0).sum()} rows unset or zero", file=sys.stderr)

for i, j in np.argwhere(bare):
    print(i, j, "none", FORMAT % bare[i, j])
for i, j, k in np.argwhere(terms):
    print(i, j, k, FORMAT % terms[i, j, k])
