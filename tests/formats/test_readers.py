import bz2
import codecs
import gzip
import lzma
from fractions import Fraction

import pytest

from refimpl import LimitError, Limits, load, solve
from tests.helpers import EXAMPLES, message, read

TRIANGLE = (EXAMPLES / "triangle.json").read_text()
WCSP = "toy 3 3 4 10\n2 3 1\n0 4 0\n1 0 0 1\n1 99\n-2 0 1 1 1\n0 2 0\n2 0 1 7 -1\n"
SAMPLES = {
    "a.cnf": ("c café\np cnf 2 3\n1 2 0\n-1 0\n-2 0\n", 1),
    "a.wcnf": ("c café\np wcnf 2 3 9\n9 1 2 0\n3 -1 0\n4 -2 0\n", 3),
    "new.wcnf": ("c café\nh 1 2 0\n3 -1 0\n4 -2 0\n", 3),
    "a.wcsp": (WCSP.replace("toy", "café"), 4),
    "a.col": ("c café\np edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 3\n", 1),
    "a.txt": ("# café\n3 3\n1 2 0.5\n2 3 -2\n1 3 0\n", Fraction(1, 2)),
}


def bound(text, name="input", **options):
    problem = read(text, name, **options)
    return problem.in_file_terms(solve(problem.instance).lp)


SPELLINGS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: text.replace("é", "é…1", 1).encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "upper": lambda text: text.upper().encode(),
    "blank lines": lambda text: text.replace("\n", " \n\n ").encode(),
    "no last newline": lambda text: text.strip().encode(),
    "gz": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bz2": lambda text: bz2.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_no_spelling_or_name_changes_a_result(name, spelling):
    text, expected = SAMPLES[name]
    for alias in (name, "unnamed", "misleading.json"):
        assert bound(SPELLINGS[spelling](text), alias, colors=2) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p cnf 1 2\n1 0 -1\n0\n%\n0\n", 1),
        ("p cnf 2 3\n1\n2 0 -1 0\nc between\n-2", 1),
        ("p cnf 1 1\n0\n", 1),
        ("p wcnf 1 2\n8 1 0\n5 -1 0\n", 5),
        ("-2 1 0\n0.5 1 0\n", Fraction(-3, 2)),
        ("-2 0\n7 0\n0 1 0\n6 1 -1 0\n-3 2 -2 0\n", 5),
        ("h 0\n-2 1 0\n3 2 0\n", 4),
        (f"{2**63} 1 0\n{2**63 + 1} -1 0\n", 2**63),
        (f"1{'0' * 5000} 1 0\n2{'0' * 5000} -1 0\n", 10**5000),
    ],
    ids=range(9),
)
def test_clauses(text, expected):
    assert bound(text, "a.wcnf") == expected


def test_lines_are_clauses_where_the_header_s_count_shows_it():
    problem = read("p cnf 2 3\n1 2\n-1 0\n-2\n")
    assert (
        len(problem.instance.constraints) == 3 and "2 clauses lack their 0" in problem.warnings[0]
    )


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("p wcnf 1 1 1\n1 1 0\n", "every clause is hard"),
        ("p wcnf 1 3 4\n4 1 0\n2 1 0\n2 -1 0\n", "soft weights sum to 4"),
        ("3 1 2\n4 1 0\n", "line 1: this clause does not end with 0"),
        ("c only a comment\n", "no clauses"),
        ("p cnf 1 5\n1 0\n", "promises 5"),
    ],
)
def test_warnings(text, warning):
    assert warning in read(text, "a.wcnf", ignore_counts=True).warnings[0]


def test_hard_clauses():
    problem = read("h 1 0\nh -1 0\n-2 2 0\n1 2 0\n")
    assert problem.instance.constraints[0].weight == 4 and problem.broken_lines([1, 0]) == [2]
    costly = read("h 1 0\n2 -1 0\n")
    assert not costly.refutes_hard_clauses(solve(costly.instance).lp)
    conflict = read("h 1 0\nh -1 0\n2 2 0\n")
    assert conflict.refutes_hard_clauses(solve(conflict.instance).lp)


def test_wcsp_costs_are_capped_and_stored_tables_keep_their_default():
    problem = read(WCSP)
    costs = [
        problem.in_file_terms(problem.instance.value([a, b, 0])) for a in (0, 1) for b in (0, 2)
    ]
    assert problem.instance.domains == (2, 3, 1) and costs == [6, 4, 16, 16]
    assert problem.broken_lines([1, 0, 0]) == [4]


def test_json_numbers_are_read_from_their_digits():
    assert read(TRIANGLE.replace('"q": 2', '"q": 2.0')).instance.q == 2
    for written, weight in [
        ("0.1", "1/10"),
        ('"1e-9"', "1/1000000000"),
        ('"0x1.8p-1"', "3/4"),
        ('"6/4"', "3/2"),
        ("2E2", 200),
    ]:
        text = TRIANGLE.replace("[0, 1]}", f'[0, 1], "weight": {written}}}')
        assert read(text).instance.constraints[0].weight == Fraction(weight)


@pytest.mark.parametrize(
    ("name", "text", "line", "cause"),
    [
        ("a.cnf", "1 0\n", 1, "no header"),
        ("a.wcnf", "", 1, "empty"),
        (
            "a.cnf",
            "p cnf 2 5\n1 0\n",
            1,
            "promises 5, but the file has 1 clauses; pass --ignore-counts",
        ),
        ("a.cnf", "p cnf 2 1\n3 0\n", 2, "literal 3 is past"),
        ("a.cnf", "p cnf 20 1\n1 1_0 0\n", 2, "expected a literal"),
        ("a.cnf", "p cnf 2 1\n1 \u0662 0\n", 2, "expected a literal"),
        ("a.cnf", "p cnf 2 1\n1 0\n%\n2 0\n", 4, "after the closing %"),
        ("a.cnf", "p cnf 2\n", 1, "expected the header"),
        ("a.cnf", "p gcnf 2 1 1\n", 1, "'p gcnf' is not supported"),
        ("a.cnf", "p cnf 1 1\n1 \0 0\n", 2, "NUL"),
        ("a.wcnf", "1 1 0\n5", 2, "ends after a weight"),
        ("a.wcnf", "1,5 1 0\n", 1, "expected a weight"),
        ("unnamed", "1 2 0\n", 1, "pass --format"),
        ("a.wcsp", "t 1 2 1 5\n2\n1 0 -1 salldiff\n", 3, "keyword"),
        ("a.wcsp", "t 1 2 0 5\n-2\n", 2, "interval"),
        ("a.wcsp", "t 1 2 1 5\n2\n1 0 0 1\n2 1\n", 4, "value 2 is outside 0..1"),
        ("a.wcsp", "t 1 2 1 5\n2\n1 0 0 2\n1 1\n1 2\n", 5, "two different costs"),
        ("a.wcsp", "t 1 2 1 5\n2\n1 0 0 -1\n", 3, "no table 1"),
        ("a.wcsp", "t 1 2 1 5\n2\n1 0 0 1\n1", 4, "the file ends"),
        ("a.wcsp", "t 1 2 2 5\n2\n1 0 0 0\n", 1, "promises 2"),
        ("a.col", "p band 2 1\n", 1, "'p band'"),
        ("a.col", "p edge 2 0\nf 1 2\n", 2, "'f' lines"),
        ("a.col", "p edge 2 1\ne 1 3\n", 2, "vertex 3 is outside"),
        ("a.col", "p edge 2 3\ne 1 2\n", 1, "promises 3"),
        ("a.txt", "2 2\n1 2 1\n", 1, "promises 2"),
        ("a.mc", "2 1\n1 2\n", 2, "expected 'U V WEIGHT'"),
        (
            "a.json",
            TRIANGLE.replace("[1, 2]}", '[1, 2], "wieght": 5}'),
            4,
            "constraints[1].wieght: unknown key",
        ),
        ("a.json", TRIANGLE.replace("[1, 2]}", '[1, 2], "scope": [0, 1]}'), 4, "stands twice"),
        ("a.json", TRIANGLE.replace("[2, 0]}", '[2, 0], "weight": NaN}'), 5, "finite number"),
        ("a.json", TRIANGLE.replace("[2, 0]}", '[2, 0], "weight": "1/0"}'), 5, "zero denominator"),
        ("a.json", TRIANGLE.replace("[2, 0]}", '[2, 0], "weight": true}'), 5, "expected a number"),
        ("a.json", TRIANGLE.replace("[2, 0]", "[2]"), 5, "constraints[2]: the scope has length 1"),
        ("a.json", TRIANGLE.replace("[2, 0]", "[3, 0]"), 5, "variable 3 is outside"),
        ("a.json", TRIANGLE.replace("[1, 0]]", "[1, 2]]"), 2, "values from 0..1"),
        ("a.json", TRIANGLE.replace('"version": 1', '"version": 2'), 1, "newer than"),
        ("a.json", TRIANGLE[:-9], 5, "not valid JSON"),
    ],
    ids=lambda part: part if isinstance(part, str) and len(part) < 25 and "\0" not in part else "",
)
def test_errors_name_the_file_the_line_and_the_cause(name, text, line, cause):
    found = message(read, text, name, colors=2)
    assert found.startswith(f"{name}, line {line}: ") and cause in found


def test_unreadable_files(tmp_path):
    assert "No such file" in message(load, tmp_path / "none.cnf")
    assert "damaged" in message(read, gzip.compress(b"p cnf 1 0\n")[:-6])
    assert "--colors" in message(read, SAMPLES["a.col"][0])


@pytest.mark.parametrize(
    ("limit", "value", "text"),
    [
        ("variables", 2, "p cnf 3 0\n"),
        ("variables", 2, "h 3 0\n"),
        ("variables", 2, TRIANGLE),
        ("arity", 1, "h 1 2 0\n"),
        ("arity", 1, TRIANGLE),
        ("arity", 1, WCSP),
        ("table", 5, WCSP),
        ("digits", 3, "h 1 0\n1e3 1 0\n"),
        ("digits", 3, "h 1 0\n1234 1 0\n"),
        ("nesting", 4, TRIANGLE),
        ("size", 9, "p cnf 1 0\n"),
    ],
    ids=range(11),
)
def test_each_limit_is_named_and_can_be_raised(tmp_path, limit, value, text):
    (path := tmp_path / "input").write_text(text)
    assert f"--max-{limit}" in message(load, path, limits=Limits(**{limit: value}), kind=LimitError)
    assert load(path, limits=Limits(**{limit: value + 1})).instance.variables > 0


def test_a_compression_bomb_is_not_unpacked(tmp_path):
    (path := tmp_path / "a.cnf.gz").write_bytes(gzip.compress(b" " * 10**7))
    assert "--max-size" in message(load, path, limits=Limits(size=10**6), kind=LimitError)
