def _lines(u, axis, min_points, dx):
    u = np.moveaxis(_floats(u), axis, 0)
    _check(len(u), min_points, dx)
    return u


def _scale(alpha, dx, power):
    dx = float(dx)
    return alpha * dx if power < 0 else alpha / (dx if power == 1 else dx * dx)


def _apply(kernel, inputs, dx, axis, out, alpha, beta):
    sweep, line, min_points, power, excess = kernel
    u = inputs[0]
    if line and out is None and type(u) is np.ndarray and u.ndim == 1 and u.dtype == np.float64:
        if type(alpha) is type(beta) is float and beta == 0 and axis in (0, -1):
            _check(len(u), min_points, dx)
            return line(u, _scale(alpha, dx, power))
    inputs = [_floats(u) for u in inputs]
    alpha, beta = _number("alpha", alpha), _number("beta", beta)
    u, dtype = inputs[0], np.result_type(*inputs)
    if isinstance(alpha, complex) or isinstance(beta, complex):
        dtype = np.result_type(dtype, np.complex64)
    if not -u.ndim <= axis < u.ndim:
        raise getattr(np, "exceptions", np).AxisError(axis, u.ndim)
    _check(u.shape[axis], min_points, dx)
    n = u.shape[axis] - excess
    shape = u.shape[: axis % u.ndim] + (n,) + u.shape[axis % u.ndim + 1 :]
    if out is None:
        if beta != 0:
            raise ValueError("beta needs an out to add to")
        out = np.empty(shape, dtype)
    if not isinstance(out, np.ndarray) or not np.can_cast(dtype, out.dtype, "same_kind"):
        raise TypeError(f"out must be an array that can hold {dtype}")
    if out.shape != shape or inputs[-1].shape != u.shape:
        raise ValueError(f"the shapes differ: {[u.shape for u in (*inputs, out)]}" + (f"; out needs {shape}" if excess else ""))
    if any(np.shares_memory(u, out) for u in inputs):
        raise ValueError("out overlaps an input")
    if out.size == 0:
        return out
    scale = _scale(alpha, dx, power)
    # The axes in the order of out's memory. An array that has gaps or another order is copied.
    order = sorted(range(out.ndim), key=lambda d: -abs(out.strides[d]))
    result = (_floats(out) if beta != 0 else np.asarray(out)).transpose(order)
    flat, width = result.ravel(), 1
    for size in result.shape[order.index(axis % out.ndim) + 1 :]:
        width *= size
    inputs = [u.transpose(order).ravel() for u in inputs]
    sweep(inputs[0], inputs[-1], flat, out.size // (n * width), n, width, int(beta != 0), 0, 1, scale, beta)
    if not result.flags.c_contiguous:
        result[...] = flat.reshape(result.shape)
    return out


def _matrix(kernel, n, dx):
    """On n values of u."""
    from scipy import sparse

    min_points, excess = kernel[2], kernel[4]
    # A grid that is just long enough shows every kind of row. The middle one is repeated for the rest.
    m = min(n, 4 * min_points + 1)
    _check(n, min_points, dx)
    small = sparse.coo_matrix(_apply(kernel, [np.eye(m)], dx, 0, None, 1.0, 0.0))
    half = m // 2
    middle = small.row == half
    far = small.row > half
    wraps = np.abs(small.row - small.col) > half
    repeats = np.arange(1, n - m + 1)[:, None]
    rows = [small.row + (n - m) * far, (small.row[middle] + repeats).ravel()]
    columns = [small.col + (n - m) * (far != wraps), (small.col[middle] + repeats).ravel()]
    values = [small.data, np.tile(small.data[middle], n - m)]
    return sparse.csr_matrix((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=(n - excess, n))
