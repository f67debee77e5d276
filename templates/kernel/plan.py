class Plan:
    """The left side of the scheme, factored for lines of n points. `make_plan` makes it, and nothing changes it."""

    __slots__ = "_n", "_periodic", "_factors"

    def __init__(self, n, periodic, factors):
        self._n, self._periodic, self._factors = n, periodic, tuple(factors)

    n = property(lambda self: self._n)
    periodic = property(lambda self: self._periodic)


def _plan_length(n, min_points):
    if not isinstance(n, (int, np.integer)):
        raise TypeError(f"n must be a whole number, got {n!r}")
    _check(n, min_points, 1.0)
    return int(n)


def _check_plan(plan, maker, periodic):
    if not isinstance(plan, Plan):
        raise TypeError(f"the first argument must be a plan from this module's {maker}")
    if plan.periodic != periodic:
        raise ValueError(f"the plan is {'periodic' if plan.periodic else 'not periodic'}; this kernel needs one from {maker}")


def _solve_columns(solve, factors, columns):
    """Solves for each column in place. `solve` takes a list with an item for each point: a number, or a row of them."""
    n, count = columns.shape
    # For a few lines, Python's own numbers are faster than NumPy's rows, and round alike.
    if count < 12:
        for k in range(count):
            line = columns[:, k].tolist()
            solve(factors, line, n)
            columns[:, k] = line
        return
    # So many lines at a time keep the rows of the recurrence in the cache.
    for first in range(0, count, 2048):
        bundle = columns[:, first : first + 2048]
        rows = list(np.ascontiguousarray(bundle))
        solve(factors, rows, n)
        bundle[...] = rows


def _apply_implicit(kernel, solve, periodic, plan, u, dx, axis, out, alpha, beta):
    """`kernel` gives the right sides, and `solve` solves with the left side, in double precision at least."""
    maker = "make_periodic_plan" if periodic else "make_plan"
    _check_plan(plan, maker, periodic)
    u, beta = _floats(u), _number("beta", beta)
    result = _apply(kernel, [u], dx, axis, None, alpha, 0.0)
    n = u.shape[axis]
    if plan.n != n:
        raise ValueError(f"the plan is for {plan.n} points, and the axis has {n}; make one with {maker}({n})")
    if out is None and beta != 0:
        raise ValueError("beta needs an out to add to")
    if out is not None:
        dtype = np.result_type(result, beta)
        if not isinstance(out, np.ndarray) or not np.can_cast(dtype, out.dtype, "same_kind"):
            raise TypeError(f"out must be an array that can hold {dtype}")
        if out.shape != u.shape:
            raise ValueError(f"the shapes differ: {[u.shape, out.shape]}")
        if np.shares_memory(u, out):
            raise ValueError("out overlaps an input")
    lines = np.moveaxis(result, axis, 0)
    columns = lines.reshape(n, result.size // n).astype(np.promote_types(result.dtype, np.float64), copy=False)
    _solve_columns(solve, plan._factors, columns)
    if not np.may_share_memory(columns, result):
        lines[...] = columns.reshape(lines.shape)
    if out is None:
        return result
    out[...] = result if beta == 0 else result + beta * _floats(out)
    return out
