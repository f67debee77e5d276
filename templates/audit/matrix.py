"""Prints the matrix of a difference operator, for sbpgen to audit. Fill in the marked line, and then run

    python3 driver.py | sbpgen audit -

Import your module below.
"""
import sys

import numpy as np

# The number of points, which keeps the two ends apart up to order 12.
POINTS = 80
# A linear routine agrees with its matrix to this share of the terms' size, also in single precision.
TOLERANCE = 1e-5
# The type of your arrays. For single precision it is np.float32.
NUMBER = np.float64
# A double is printed with all its digits, and a single with the six places that it is good to.
FORMAT = "%.6f" if NUMBER == np.float32 else "%.17g"


def apply_operator(n, h, u, out):
    """Sets or fills out = D u on n points with the spacing h = 1, which is the interval from 0 to n - 1."""
    sys.exit("driver: put a call of your routine in the line marked FILL IN")  # FILL IN, like: out = derivative(u, h)
    return out


def evaluated(u):
    """The routine gets a copy of u, which it may overwrite, and an output of zeros, which it may add to."""
    out = np.ravel(apply_operator(POINTS, 1.0, u.astype(NUMBER), np.zeros(POINTS, NUMBER)))
    if out.size != POINTS or np.iscomplexobj(out):
        sys.exit("driver: the routine must give one real number for each point")
    if not np.isfinite(out).all():
        sys.exit("driver: the routine gave a number that is not finite")
    return out.astype(float)


# Column j of the matrix is the result for the unit vector j.
matrix = np.column_stack([evaluated(unit) for unit in np.eye(POINTS)])

# One more call, on uneven values of both signs, shows whether the matrix is all that the routine does.
probe = 2 * np.sin(np.arange(1, POINTS + 1) ** 2)
sizes = abs(matrix).sum(axis=1)
if (abs(evaluated(probe) - matrix @ probe) > TOLERANCE * sizes).any():
    sys.exit("driver: the routine is not linear in u; turn off boundary data, sources and limiters")
if not sizes.any():
    sys.exit("driver: the routine gave only zeros; its result must go to out")
if not sizes.all():
    print(f"driver: the routine leaves {(sizes == 0).sum()} rows unset or zero", file=sys.stderr)

np.savetxt(sys.stdout, matrix, fmt=FORMAT)
