"""Checks the output of `sbpgen derive --prove --format json` with SymPy. sympify runs text: use it on your own files."""

import json
import sys

from sympy import Symbol, expand, sympify

if len(sys.argv) != 2:
    sys.exit("usage: check-proof.py PROOF.json")
with open(sys.argv[1], encoding="utf-8") as file:
    proof = json.load(file)["proof"]

values = {Symbol(name): sympify(value) for name, value in proof["values"].items()}
for equation in proof["equations"]:
    rest = expand((sympify(equation["left"]) - sympify(equation["right"])).xreplace(values))
    if rest != 0:
        sys.exit(f"{equation['left']} = {equation['right']} leaves {rest}")
for name in proof["positive"]:
    if not values[Symbol(name)].is_positive:
        sys.exit(f"{name} is not positive")
print(f"all {len(proof['equations'])} equations hold")
