"""examples/navier-stokes.json by the scheme of report 96-05, for SciPy. Arguments and output are as in cvode.c."""

import sys
import time

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

J, until, tolerance = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
GAMMA, RE, PR = 1.4, 200, 0.72


def rate(_, state):
    v, T, rho = (state[c::3] for c in range(3))
    rx = np.zeros_like(rho)
    minus = rho[:-4] - 6 * rho[1:-3] + 3 * rho[2:-2] + 2 * rho[3:-1]
    plus = -2 * rho[1:-3] - 3 * rho[2:-2] + 6 * rho[3:-1] - rho[4:]
    rx[2:-2] = np.where(v[2:-2] > 0, minus, plus) * (J / 6)
    rx[1] = (-9 * rho[0] + 5 * rho[1] + 4 * rho[2]) * J / 13
    rx[-2] = (2 * rho[-4] - 12 * rho[-3] + 5 * rho[-2] + 5 * rho[-1]) * J / 13
    rx[-1] = (2 * rho[-3] - 9 * rho[-2] + 7 * rho[-1]) * J / 5
    vx, Tx = ((f[2:] - f[:-2]) * (J / 2) for f in (v, T))
    vxx, Txx = ((f[2:] - 2 * f[1:-1] + f[:-2]) * J**2 for f in (v, T))
    out = np.zeros_like(state)
    out[-1] = -rho[-1] * (v[-1] - v[-2]) * J - v[-1] * rx[-1]
    v, T, rho, rx = (f[1:-1] for f in (v, T, rho, rx))
    out[3:-3:3] = 4 / (3 * RE) * vxx / rho - v * vx - (Tx + T * rx / rho) / GAMMA
    out[4:-3:3] = GAMMA / (RE * PR) * Txx / rho - (GAMMA - 1) * T * vx - v * Tx
    out[5:-3:3] = -rho * vx - v * rx
    return out


pulse = 0.3 * np.exp(-200 * (np.linspace(0, 1, J + 1) - 0.4) ** 2)
initial = np.column_stack([np.full(J + 1, 0.5), 1 + (GAMMA - 1) * pulse, 1 + pulse]).ravel()
near, far = (sparse.diags([1.0] * (2 * k + 1), range(-k, k + 1), (J + 1, J + 1)) for k in (1, 2))
pattern = sparse.kron(near, [[1, 1, 1], [1, 1, 0], [1, 0, 1]]) + sparse.kron(far, [[0, 0, 1], [0, 0, 0], [0, 0, 1]])
pattern = (pattern + sparse.kron(sparse.eye(J + 1), np.ones((3, 3)))).tocsc()
pattern.eliminate_zeros()

start = time.perf_counter()
result = solve_ivp(rate, (0, until), initial, "Radau", [until], vectorized=True, rtol=tolerance, atol=tolerance, jac_sparsity=pattern)
print(time.perf_counter() - start, *result.y[:, -1].tolist(), sep="\n")
