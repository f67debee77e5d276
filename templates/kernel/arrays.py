import numpy as np


def _check(n, min_points, dx):
    if n < min_points:
        raise ValueError(f"needs at least {min_points} points, got {n}")
    if not 0 < dx < np.inf:
        raise ValueError(f"dx must be positive and finite, got {dx}")


def _floats(u):
    if type(u) is not np.ndarray and np.ma.is_masked(u):
        raise ValueError("a masked array has no values to differentiate; fill it first")
    u = np.asarray(u)
    return u if u.dtype.kind in "fc" else u.astype(np.float64, casting="same_kind")


def _number(name, value):
    """A plain number, which neither broadcasts nor lowers the precision of an array."""
    if type(value) is float:
        return value
    value = np.asarray(value)
    if value.size != 1:
        raise ValueError(f"{name} must be one number, got the shape {value.shape}; multiply by an array afterwards")
    return value.item()


def _window(a, at, length, row, rows):
    """So many values of each row of a flat array, with the rows as the second axis."""
    if rows == 1:
        return a[at : at + length]
    return np.ndarray((length, rows), a.dtype, a, at * a.itemsize, (a.itemsize, row * a.itemsize))


def _points(window):
    """Python's own numbers are faster than NumPy's scalars, and round alike."""
    return window.tolist() if window.ndim == 1 and window.dtype == np.float64 else window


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
