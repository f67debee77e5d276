from collections import namedtuple

import numpy as np

# The parts take arrays whose first axis is the grid. Those of the right end get them reversed.
_Kernel = namedtuple("_Kernel", "left interior right rows min_points power")

# NumPy makes a temporary array for each operation. In blocks of this many values they stay in the cache.
_BLOCK = 16384


def _check(n, min_points, dx):
    if n < min_points:
        raise ValueError(f"needs at least {min_points} points, got {n}")
    if not 0 < dx < np.inf:
        raise ValueError(f"dx must be positive and finite, got {dx}")


def _floats(u):
    u = np.asarray(u)
    return u if u.dtype.kind in "fc" else u.astype(np.float64, casting="same_kind")


def _lines(u, axis, min_points, dx):
    u = np.moveaxis(_floats(u), axis, 0)
    _check(len(u), min_points, dx)
    return u


def _apply(kernel, inputs, dx, axis, out, alpha, beta):
    inputs = [_floats(u) for u in inputs]
    shape, dtype = inputs[0].shape, np.result_type(*inputs)
    n = len(_lines(inputs[0], axis, kernel.min_points, dx))
    if out is None:
        if beta != 0:
            raise ValueError("beta needs an out to add to")
        out = np.empty(shape, dtype)
    if not isinstance(out, np.ndarray) or not np.can_cast(dtype, out.dtype, "same_kind"):
        raise TypeError(f"out must be an array that can hold {dtype}")
    if any(u.shape != out.shape for u in inputs):
        raise ValueError(f"the shapes differ: {[u.shape for u in (*inputs, out)]}")
    if any(np.shares_memory(u, out) for u in inputs):
        raise ValueError("out overlaps an input")
    if out.size == 0:
        return out

    def store(target, values):
        target[...] = values if beta == 0 else values + beta * target

    dx = float(dx)
    scale = alpha * dx if kernel.power < 0 else alpha / (dx if kernel.power == 1 else dx * dx)
    arrays = [np.moveaxis(u, axis, 0) for u in (*inputs, out)]
    # Blocks are cut across the axis on which the values lie farthest apart.
    slowest = np.argmax([abs(step) * (size > 1) for step, size in zip(arrays[0].strides, arrays[0].shape)])
    across = arrays[0].shape[slowest] if slowest else 1
    together = max(1, _BLOCK * across // out.size)
    for start in range(0, across, together):
        block = (slice(None),) * slowest + (slice(start, start + together) if slowest else slice(None),)
        *us, result = [u[block] for u in arrays]
        for edge, direction in (kernel.left, 1), (kernel.right, -1):
            for i, values in enumerate(edge(*[u[::direction] for u in us], scale)):
                store(result[::direction][i, ...], values)
        end, run = n - kernel.rows[1], max(1, _BLOCK * n // result.size)
        for a in range(kernel.rows[0], end, run):
            b = min(a + run, end)
            store(result[a:b], kernel.interior(*us, a, b, scale))
    return out


def _matrix(kernel, n, dx):
    from scipy import sparse

    # A grid that is just long enough shows every kind of row. The middle one is repeated for the rest.
    m = min(n, 4 * kernel.min_points + 1)
    _check(n, kernel.min_points, dx)
    small = sparse.coo_matrix(_apply(kernel, [np.eye(m)], dx, 0, None, 1.0, 0.0))
    half = m // 2
    middle = small.row == half
    far = small.row > half
    wraps = np.abs(small.row - small.col) > half
    repeats = np.arange(1, n - m + 1)[:, None]
    rows = [small.row + (n - m) * far, (small.row[middle] + repeats).ravel()]
    columns = [small.col + (n - m) * (far != wraps), (small.col[middle] + repeats).ravel()]
    values = [small.data, np.tile(small.data[middle], n - m)]
    return sparse.csr_matrix((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=(n, n))


def _grid(first, shift, min_points, n, a, b):
    """`first` are the first points in units of dx, and point j beyond them is at j + shift."""
    _check(n, min_points, 1.0)
    x = np.empty(n)
    dx = (b - a) / (n - 1 + 2 * shift)
    if not 0 < dx < np.inf:
        raise ValueError(f"the interval [{a}, {b}] must be finite and run from left to right")
    distances = np.arange((n + 1) // 2) + shift
    distances[: len(first)] = first
    x[::-1][: len(distances)] = b - distances * dx
    x[: len(distances)] = a + distances * dx
    return x, dx


def _weights(first, min_points, n, dx):
    _check(n, min_points, dx)
    w = np.ones(n)
    w[: len(first)] = w[::-1][: len(first)] = first
    return w * dx
