"""Times SymPy on the equations of report 95-07, section 5, made linear by taking A = H·a and B = H·b as unknowns."""

import json
import sys
import time

from sympy import Rational, Symbol, linsolve

request = json.loads(sys.argv[1])
r, tau = request["r"], request["boundaryOrder"]
alpha = {request["offset"] + k: Rational(c) for k, c in enumerate(request["coefficients"])}
size = r + max(abs(shift) for shift in alpha)

weights = [Symbol(f"lambda{i}") for i in range(r)]
A, B = ({(i, j): Symbol(f"{name}{i}_{j}") for i in range(r) for j in range(size)} for name in "AB")
unknowns = [*B.values(), *A.values(), *weights]
for i in range(r, size):
    for j in range(r):
        A[i, j], B[i, j] = alpha.get(j - i, 0), -alpha.get(i - j, 0)

equations = [A[i, j] + B[j, i] + (1 if i == j == 0 else 0) for i, j in A]
for rows in (A, B):
    for k in range(tau + 1):
        for i in range(r):
            equations.append(sum((l - i) ** k * rows[i, l] for l in range(size)) - (weights[i] if k == 1 else 0))

start = time.perf_counter()
(solution,) = linsolve(equations, unknowns)
print(json.dumps({"seconds": time.perf_counter() - start, "parameters": len(solution.free_symbols)}))
