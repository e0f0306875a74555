"""From a chain file and its options to the entries that are to be planned."""

from collections.abc import Iterable

from ..files.chain_file import ChainFile
from ..files.entries import Entry
from ..forecasting.options import Outlook
from ..model.errors import InputError

_STEADY = (
    "the service that these plans promise is for steady demand, like that of the history. "
    "`serial-inventory backtest` shows what such plans deliver on later sales, and --forecast auto plans for those"
)


def entries_of(chains: ChainFile, outlook: Outlook, *, is_planning: bool) -> Iterable[Entry | InputError]:
    """The chains, with any forecast as their demand. The file's notes say which demand that is."""
    if outlook.is_wanted:
        from ..forecasting.forecaster import Forecaster  # which loads pandas and SciPy

        return Forecaster(chains, outlook).entries()
    if is_planning and chains.history:
        chains.notes.append(_STEADY)
    return chains
