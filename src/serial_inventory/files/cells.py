"""A cell is text. These kinds of text say more about where it came from."""

import re
import unicodedata

from .units import sign_of_format

Row = tuple[int, list[str]]  # the number that an editor shows, and the cells

ERROR_VALUE = re.compile(
    r"#(N/A!?|NV|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED|ERROR|WERT|BEZUG|ZAHL|VALEUR|¡VALOR|¡REF)!|NAME\?)|Err:\d{3}"
)


class Stored(str):
    """A number that a workbook stores as a number, so that its decimal point is beyond doubt."""

    sign = ""  # the percent or currency sign with which the workbook shows it


class Unreadable(str):
    """An error value, or a formula that was never calculated. It is never data."""

    cause = ""


def stored(value: object, number_format: str = "") -> str:
    """The cell for a workbook's value."""
    if type(value) not in (int, float):
        return "" if value is None else unicodedata.normalize("NFC", str(value).strip())
    number = Stored(repr(value).removesuffix(".0"))
    if sign := sign_of_format(number_format):
        number.sign = sign
    return number


def unreadable(text: str, row: int, column: int) -> Unreadable:
    """The cell for an error value or a formula, at a row and column that count from 1."""
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    cell = Unreadable(text)
    if text.startswith("="):
        cell.cause = f"the formula {text} in cell {letters}{row}, with no saved result; open the workbook and save it"
    else:
        cell.cause = f"the error value {text} in cell {letters}{row}"
    return cell
