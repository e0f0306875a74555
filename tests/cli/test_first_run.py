"""A first run goes on to compile whenever plain Python fails for a reason of its own."""

import numba
import pytest

from serial_inventory import InputError
from serial_inventory.catalogue.tasks import Evaluate
from serial_inventory.cli.first_run import FirstRun


def run_failing_with(error):
    """Run a task whose second try, the plain one, raises this error. Each other try needs a new kernel."""
    events = []

    class Failing(Evaluate):
        def run(self, entry, watch):
            events.append("try")
            if len(events) == 2:
                raise error
            return numba.njit(lambda: 7)()

    task = object.__new__(Failing)
    return FirstRun(task, announce=lambda: events.append("compile")).run(None, None), events


@pytest.mark.parametrize("error", [ZeroDivisionError(), ValueError("math domain error")])
def test_an_error_that_compiled_code_would_not_raise(error):
    assert run_failing_with(error) == (7, ["try", "try", "try", "compile"])


def test_bad_input_is_refused_without_compiling():
    with pytest.raises(InputError):
        run_failing_with(InputError("bad"))
