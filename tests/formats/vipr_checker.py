"""A checker for the part of VIPR 1.0 that refimpl writes. It shares no code with refimpl."""

import re
from fractions import Fraction

SIGNS = {"G": 1, "E": 0, "L": -1}


def check_vipr(text):
    """The optimum that the certificate proves. Fails an assertion if it proves none."""
    tokens = iter(text.split())

    def expect(*words):
        assert [next(tokens) for _ in words] == list(words)

    def number():
        token = next(tokens)
        assert re.fullmatch(r"-?\d+(/\d+)?", token)
        return Fraction(token)

    def sparse():
        return {int(next(tokens)): number() for _ in range(int(next(tokens)))}

    def dot(row, point):
        return sum(entry * point.get(j, 0) for j, entry in row.items())

    expect("VER", "1.0", "VAR")
    names = [next(tokens) for _ in range(int(next(tokens)))]
    assert len(set(names)) == len(names)
    expect("INT", "0", "OBJ", "max")
    objective = sparse()
    expect("CON")
    count, _ = int(next(tokens)), next(tokens)
    rows = [(next(tokens), SIGNS[next(tokens)], number(), sparse())[1:] for _ in range(count)]
    expect("RTP", "range")
    lower, upper = number(), number()
    expect("SOL", "1", "optimum")
    point = sparse()
    for sign, limit, row in rows:
        assert (dot(row, point) - limit) * sign >= 0 if sign else dot(row, point) == limit
    expect("DER", "1", "bound", "L")
    derived = number()
    expect("OBJ", "{", "lin")
    combined, combined_limit = {}, 0
    for index, multiplier in sparse().items():
        sign, limit, row = rows[index]
        assert multiplier * sign <= 0
        combined_limit += multiplier * limit
        for j, entry in row.items():
            combined[j] = combined.get(j, 0) + multiplier * entry
    expect("}", "-1")
    assert {j: entry for j, entry in combined.items() if entry} == objective
    assert combined_limit <= derived <= upper == lower <= dot(objective, point)
    return upper
