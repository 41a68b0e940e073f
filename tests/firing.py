"""Makes a check fire, by a wrong input or a wrong step."""

from contextlib import ExitStack
from importlib import import_module
from typing import NamedTuple
from unittest.mock import patch

import pytest

from refimpl.spec.checks import CheckError


def always(result):
    return lambda *arguments, **options: result


class Fault(NamedTuple):
    """`expected` is "if STATEMENT NAME" for a hypothesis; a conclusion has "so" for "if"."""

    expected: str
    call: object
    wrong_steps: dict = {}  # noqa: RUF012

    def fire(self):
        with ExitStack() as stack:
            for target, wrong in self.wrong_steps.items():
                module, _, name = target.partition(":")
                owner, (*inner, last) = import_module(f"refimpl.{module}"), name.split(".")
                stack.enter_context(
                    patch.object(getattr(owner, inner[0]) if inner else owner, last, wrong)
                )
            caught = stack.enter_context(pytest.raises(CheckError))
            self.call()
        check = caught.value.check
        assert (
            f"{'if' if check.hypothesis else 'so'} {check.statement} {check.name}" == self.expected
        )
        return caught
