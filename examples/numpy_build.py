"""An honest build in floats, with numpy and scipy.

refimpl diff --command "python examples/numpy_build.py" --tolerance 1e-6
"""

import json
import sys
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

Array = NDArray[np.float64]
Json = dict[str, Any]


def number(text: str | int) -> float:
    return float(Fraction(text))


def rows(request: Json) -> Array:
    return np.array([[number(entry) for entry in row] for row in request["x"]])


def distinct(constraint: Json) -> list[int]:
    return list(dict.fromkeys(constraint["scope"]))


def gains(instance: Json, constraint: Json) -> Array:
    """The weight that each tuple of the constraint's distinct variables earns."""
    predicate, variables = instance["predicates"][constraint["predicate"]], distinct(constraint)
    accepts = "accepts" in predicate
    listed = {tuple(beta) for beta in predicate["accepts" if accepts else "rejects"]}
    table = np.zeros([instance["q"]] * len(variables))
    for beta in np.ndindex(table.shape):
        table[beta] = (
            tuple(beta[variables.index(v)] for v in constraint["scope"]) in listed
        ) == accepts
    return table * number(constraint.get("weight", 1))


def spelled(x: Array, mu: list[Array]) -> Json:
    masses = [
        {",".join(map(str, beta)): m[beta] for beta in np.ndindex(m.shape) if m[beta]} for m in mu
    ]
    return {"x": x.tolist(), "mu": masses}


def solve(instance: Json) -> Json:
    q, n = instance["q"], instance["variables"]
    tables = [gains(instance, constraint) for constraint in instance["constraints"]]
    starts = np.cumsum([n * q] + [table.size for table in tables])
    unit = np.eye(starts[-1])
    matrix = [unit[v * q : v * q + q].sum(axis=0) for v in range(n)]
    for constraint, table, start in zip(instance["constraints"], tables, starts, strict=False):
        columns = start + np.arange(table.size).reshape(table.shape)
        for i, v in enumerate(distinct(constraint)):
            matrix += [
                unit[columns.take([a], i).ravel()].sum(axis=0) - unit[v * q + a] for a in range(q)
            ]
    cost = np.concatenate([np.zeros(n * q), *(table.ravel() for table in tables)])
    rhs = (np.arange(len(matrix)) < n).astype(float)
    point = np.asarray(linprog(-cost / (cost.max() or 1), A_eq=np.array(matrix), b_eq=rhs).x)
    x, *parts = np.split(point, starts[:-1])
    mu = [part.reshape(table.shape) for part, table in zip(parts, tables, strict=True)]
    return {"lp": cost @ point, **spelled(x.reshape(n, q), mu)}


def smooth(request: Json, x: Array, delta: float) -> Json:
    q, mu = x.shape[1], []
    for constraint, masses in zip(request["instance"]["constraints"], request["mu"], strict=True):
        variables = distinct(constraint)
        k = len(variables)
        f = np.zeros([q] * k)
        for key, mass in masses.items():
            f[tuple(map(int, key.split(",")))] = number(mass)
        shift = np.full(f.shape, (k - 1) * (f.sum() - 1))
        for i, v in enumerate(variables):
            marginal = f.sum(axis=tuple(j for j in range(k) if j != i), keepdims=True)
            shift += q * (x[v].reshape(marginal.shape) - marginal)
        mu.append((1 - delta) * (f + shift / f.size) + delta / f.size)
    return spelled((1 - delta) * x + delta / q, mu)


def fold(instance: Json, levels: Array) -> Json:
    colours: dict[int, int] = {}
    for v in range(instance["variables"]):
        taken = {
            colours.get(u) for c in instance["constraints"] if v in c["scope"] for u in c["scope"]
        }
        colours[v] = next(colour for colour in range(len(taken) + 1) if colour not in taken)
    names: dict[tuple[float, ...], int] = {}
    return {"image": [names.setdefault((*levels[v], c), len(names)) for v, c in colours.items()]}


def answer(request: Json) -> Json:
    op = request["op"]
    if op in ("lp", "solve"):
        return solve(request["instance"])
    x = rows(request)
    if op in ("discretize", "fold"):
        eps = number(request["eps"])
        levels = np.ceil(x / eps)
        return fold(request["instance"], levels) if op == "fold" else {"x": (levels * eps).tolist()}
    if op == "smooth":
        return smooth(request, x, number(request["delta"]))
    x /= x.sum(axis=1, keepdims=True)
    if op == "repair":
        s = max((len(distinct(c)) for c in request["instance"]["constraints"]), default=1)
        return smooth(request, x, 2 * (2 * s - 1) * x.shape[1] * number(request["eps"]))
    return {"x": x.tolist()} if op == "renormalize" else {"unsupported": True}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
