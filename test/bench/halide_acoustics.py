# The acoustics of examples/petsc in Halide, for the interior points only. Prints the seconds of its best schedule.
# The arguments are the right half of the stencil, and the shape.
import itertools, json, sys, time

import halide as hl
import numpy as np

half, shape = json.loads(sys.argv[1]), json.loads(sys.argv[2])
reach = len(half)
state = [np.random.default_rng(k).random(shape) for k in range(4)]
rates = [np.zeros(shape) for _ in range(4)]
# Halide's first index is NumPy's last.
fields = [hl.Buffer(array.T) for array in state]
inner = [hl.Buffer(array[reach:-reach, reach:-reach, reach:-reach].T) for array in rates]
x, y, z, xi, yi, zi = (hl.Var(name) for name in "x y z xi yi zi".split())


def derivative(field, axis):
    at = lambda shift: field[tuple(v + reach + shift * (d == axis) for d, v in enumerate((x, y, z)))]
    terms = [hl.f64(weight) * (at(k + 1) - at(-k - 1)) for k, weight in enumerate(half)]
    return sum(terms[1:], terms[0])


def compiled(rows, planes):
    f = hl.Func("rates")
    divergence = derivative(fields[1], 0) + derivative(fields[2], 1) + derivative(fields[3], 2)
    f[x, y, z] = tuple([-divergence] + [-derivative(fields[0], axis) for axis in range(3)])
    f.split(x, x, xi, 8).split(y, y, yi, rows).split(z, z, zi, planes)
    f.reorder(xi, zi, x, yi, z, y).vectorize(xi).unroll(zi)
    f.compile_jit()
    return f


def seconds(f):
    start = time.perf_counter()
    f.realize(inner)
    return time.perf_counter() - start


schedules = [compiled(*some) for some in itertools.product([8, 32, 64, shape[1] - 2 * reach], [1, 2, 4])]
best = min(schedules, key=lambda f: min(seconds(f), seconds(f)))
least = min(seconds(best) for _ in range(7))
line = state[0][reach, reach, : 2 * reach + 1]
expected = -sum(weight * (line[reach + k + 1] - line[reach - k - 1]) for k, weight in enumerate(half))
assert abs(rates[1][reach, reach, reach] - expected) < 1e-12
print(least)
