"""Cells that were not text carry their values."""

import pickle
from datetime import date, datetime, time
from decimal import Decimal

import pytest

from serial_inventory import InputError
from serial_inventory.files.cells import Stored, stored
from serial_inventory.files.numbers import Numbers


@pytest.mark.parametrize(
    ("value", "text", "is_number"),
    [
        (20, "20", True),
        (20.0, "20", True),
        (1.125, "1.125", True),
        (1.5e-10, "1.5e-10", True),
        (Decimal("20.000"), "20", True),
        (Decimal("1.250"), "1.250", True),
        (True, "True", False),
        (date(2025, 3, 31), "2025-03-31", False),
        (datetime(2025, 3, 31, 8), "2025-03-31 08:00:00", False),
        (time(8), "08:00:00", False),
        ([1, 2], "[1, 2]", False),
    ],
)
def test_a_cell_keeps_its_value_on_the_way_to_a_worker(value, text, is_number):
    cell = pickle.loads(pickle.dumps(stored(value, epoch=date(1904, 1, 1))))
    assert (str(cell), cell.value, cell.is_number, cell.epoch) == (text, value, is_number, date(1904, 1, 1))
    assert type(cell.value) is type(value)
    if is_number:
        assert Numbers([]).number(cell, "it") == float(value)
    else:
        with pytest.raises(InputError, match="it must be a number"):
            Numbers([]).number(cell, "it")


def test_text_and_blanks_are_plain():
    assert [stored(" 1.000 "), stored(None)] == ["1.000", ""]
    assert not isinstance(stored("1"), Stored)


@pytest.mark.parametrize(
    ("number_format", "sign", "amount"),
    [
        ("General", "", 0.5),
        ("0.0%", "%", 0.5),
        ('0.0%" (in %)"', "%", 0.5),
        ('0.0"%"', "%", 0.005),
        ('0.0" % a year"', "%", 0.005),
        (r"0.0\%", "%", 0.005),
        (r"0.0\ \%;[Red]\-0.0\ \%", "%", 0.005),
        ("0.0_%", "", 0.5),
        ("0.0_€", "", 0.5),
        ("[$-409]0.0", "", 0.5),
        ("#,##0.00 [$€-407]", "€", 0.5),
        ('_("$"* #,##0.00_)', "$", 0.5),
    ],
)
def test_a_number_stands_for_what_its_format_shows(number_format, sign, amount):
    cell = stored(0.5, number_format)
    assert (cell.sign, cell.amount) == (sign, amount)
