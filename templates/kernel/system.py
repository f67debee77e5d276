def _counters(count, rows):
    """The index of each value of a window within its row, and that of its row."""
    i = np.arange(count, dtype=np.float64)
    return (i, 0.0) if rows == 1 else (i[:, None], np.arange(rows, dtype=np.float64))


def _arrays(name, arrays, count, shape):
    if len(arrays) != count:
        raise ValueError(f"{name} must be {count} arrays, got {len(arrays)}")
    arrays = [_floats(u) if name == "inputs" else u for u in arrays]
    for u in arrays:
        if not isinstance(u, np.ndarray) or u.dtype.kind != "f" or (name != "inputs" and u.dtype != np.float64):
            raise TypeError(f"{name} must be arrays of {'real numbers' if name == 'inputs' else 'float64'}")
        if u.shape != (shape or arrays[0].shape):
            raise ValueError(f"the shapes differ: {name} has {u.shape} for {shape or arrays[0].shape}")
    return arrays


def _run(system, inputs, out, following, dx, t, parameters, a, b, dt):
    routine, input_count, field_count, min_points, scratch, defaults = system
    inputs = _arrays("inputs", inputs, input_count, None)
    shape = inputs[0].shape
    dx = [_number("dx", h) for h in np.ravel(dx)]
    if len(shape) != len(min_points) or len(dx) != len(min_points):
        raise ValueError(f"needs {len(min_points)} axes and as many spacings, got {len(shape)} and {len(dx)}")
    for n, fewest, h in zip(shape, min_points, dx):
        _check(n, fewest, h)
    parameters = defaults if parameters is None else [_number("a parameter", p) for p in parameters]
    if len(parameters) != len(defaults):
        raise ValueError(f"needs {len(defaults)} parameters, got {len(parameters)}")
    if out is None:
        out = np.empty((field_count, *shape))
    written = _arrays("out", out, field_count, shape)
    written += [] if following is None else _arrays("next", following, field_count, shape)
    if any(np.shares_memory(u, w) for k, w in enumerate(written) for u in (*inputs, *written[:k])):
        raise ValueError("an output overlaps another array")
    # An array that has gaps or another order is copied.
    flat = [np.ascontiguousarray(u, np.float64).reshape(-1) for u in (*inputs, *written)]
    scalars = [np.float64(float(_number("t, a, b and dt", x))) for x in (*dx, t, a, b, dt, *parameters)]
    unused = [None] * field_count if following is None else []
    flags = int(following is not None), int(a != 0)
    # The rows beside a face are computed where they are not used, and may not be finite there.
    with np.errstate(all="ignore"):
        routine(*flat, *unused, *[np.empty(size) for size in scratch], *shape, *flags, 0, 1, *scalars)
    for w, values in zip(written, flat[input_count:]):
        if not w.flags.c_contiguous:
            w[...] = values.reshape(shape)
    return out
