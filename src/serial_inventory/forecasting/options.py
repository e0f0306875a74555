"""What a user says about the demand to come, in the command or in Python."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ..files.options import Options, flag
from ..files.units import Period, parse_period
from ..model.errors import InputError

AUTO = "auto"
USUAL_HORIZON = Period("week", 4)
# A forecast's file is read as a history is, with these of its options, under the name `forecast_columns` and so on.
TWINS = ("columns", "where", "period", "dates", "sheet")
NAMES = ("forecast", "horizon", *(f"forecast_{name}" for name in TWINS))


@dataclass(frozen=True)
class Outlook:
    """The options in `NAMES`.

    Attributes:
        is_wanted: whether there is to be a forecast at all.
        horizon: the time until the next plan.
        file: how to read the user's own forecast. Without one, its `history` is empty.
    """

    is_wanted: bool = False
    horizon: Period = USUAL_HORIZON
    file: Options = field(default_factory=Options)


def split_options(values: Mapping[str, Any], *, plans_again: bool = False) -> tuple[Options, Outlook]:
    """Check the options of reading and of forecasting. A backtest `plans_again`, and so has a horizon in any case."""
    reading = Options.of({name: value for name, value in values.items() if name not in NAMES})
    given = {name: values[name] for name in NAMES if values.get(name) is not None}
    forecast = given.pop("forecast", None)
    horizon = given.pop("horizon", None)
    has_file = forecast is not None and not (isinstance(forecast, str) and forecast == AUTO)
    if forecast is not None and not reading.history:
        raise InputError("--forecast needs --history, which gives the scatter of demand")
    if horizon is not None and forecast is None and not plans_again:
        raise InputError("--horizon needs --forecast, as a plan is otherwise for steady demand")
    if given and not has_file:
        raise InputError(f"{flag(min(given))} needs a file in --forecast")
    own = {name.replace("forecast", "history"): value for name, value in given.items()}
    try:
        file = (
            Options.of(own | {"history": forecast, "decimal": reading.decimal, "encoding": reading.encoding})
            if has_file
            else Options()
        )
    except InputError as error:
        raise InputError(of_forecast(error.reason)) from None
    try:
        period = USUAL_HORIZON if horizon is None else parse_period(horizon)
    except InputError as error:
        raise InputError(f"--horizon: {error}") from None
    return reading, Outlook(forecast is not None, period, file)


def of_forecast(text: str) -> str:
    """A message about a history, as one about a forecast."""
    for name in TWINS:
        text = text.replace(flag(f"history_{name}"), flag(f"forecast_{name}"))
    text = re.sub(r", and [^,]* without a row are zero", "", text)  # which they are not, in a forecast
    return text.replace("the history's", "the forecast's").replace("a history ", "a forecast ")
