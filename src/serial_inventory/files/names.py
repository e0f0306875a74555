"""The usual headers of a sales export's columns.

Each role has ranks of names, of which the first that a file has counts. Two names of one rank are equally likely, so a
file with both is in doubt. Names are written as `plain` gives them, with spaces added for the eye.
"""

import re
import unicodedata
from collections.abc import Sequence

from ..model.words import first_few
from .units import CURRENCY

Ranks = Sequence[set[str]]

_MOST_LISTED = 30  # headers in a message
_LONGEST_LISTED = 40  # characters of each


def plain(header: str) -> str:
    """A header without its case, accents, spacing and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", header).casefold()))


def _ranks(*lists: str) -> Ranks:
    """Each rank is given as one text, with commas between its names."""
    return [{plain(name) for name in names.split(",")} for names in lists]


ITEM = _ranks(
    "chain",
    "item",
    "sku",
    "product",
    "stock code, sku code, sku id, sku number, lineitem sku, variant sku, product variant sku, seller sku,"
    "product sku, item sku, item code, item id, item no, item nbr, item number, product code, product id, product no,"
    "product number, product key, part, part no, part number,"
    "material, material code, material no, material number, matnr, article,"
    "article code, article no, article number, unique id, artikel, artikelnr, artikelnummer, artikel code, producto,"
    "articulo, produit, code article, articolo, produto",
    "barcode, ean, gtin, upc, asin",
    "item name, product name, product title, lineitem name, row labels",
)

DATE = _ranks(
    "date",
    "day",
    "order date, date ordered, sale date, sales date, date of sale, date sold, purchase date, transaction date,"
    "created at, order purchase timestamp, demand date, calendar date, ds, datum, bestelldatum, auftragsdatum, fecha,"
    "date de commande, date de vente",
    "invoice date, billing date, posting date, document date, txn date, issue date, movement date, date time,"
    "timestamp, rechnungsdatum, buchungsdatum, belegdatum",
    "ship date, shipping date, shipment date, delivery date",
    "week start, week starting, week start date, week beginning, week commencing, week end, week ending, week end date,"
    "week of, month start, month end, month ending, period start, period end, period ending",
    "tag, jour, dia, giorno, dag",
    "week, week no, week number, year week, iso week, calendar week, kw, woche, semana, semaine",
    "month, year month, month year, monat, mes, mois",
    "quarter, period",
    "data",  # a date in several languages, and anything at all in English
)

_UNITS = _ranks(
    "quantity",
    "qty",
    "units",
    "demand",
    "quantity ordered, qty ordered, ordered quantity, ordered qty, order quantity, order qty, units ordered,"
    "order demand, demand quantity, demand qty, demand units,"
    "units sold, sold units, unit sales, sales units, sales in units, quantity sold, qty sold, sold quantity, sold qty,"
    "items sold, sales quantity, sales qty, lineitem quantity, item quantity, product quantity, quantity purchased,"
    "transaction qty, actual qty, pieces, pcs, menge, anzahl, stückzahl, absatz, cantidad, unidades, quantité, qté,"
    "quantità, quantidade, aantal",
    "quantity shipped, qty shipped, shipped quantity, shipped qty, units shipped, quantity invoiced, invoiced quantity,"
    "billed quantity, issued quantity, net quantity, net items sold, total quantity, total qty, usage, consumption,"
    "qty in unit of entry, out qty",
)
_UNITS_OR_MONEY = _ranks("sales", "sold")
FORECAST = _ranks("forecast", "forecast quantity, forecast qty, forecast units, yhat, prediction, prognose, prevision")

RETAILER = _ranks(
    "location",
    "store, shop, branch, site, outlet, retailer, filiale, standort, tienda, sucursal, magasin, negozio, loja",
    "location id, location code, store id, store code, store no, store nbr, store number, shop id, shop code,"
    "branch id, branch code, site id, site code, outlet id",
    "location name, store name, shop name, branch name, site name, outlet name, store location, pos location name",
)
WAREHOUSE = _ranks("warehouse, warehouse id, warehouse code, warehouse name, plant, depot, dc, lager, werk")
LOCATION = [*RETAILER, *WAREHOUSE]

PLAINEST = {"date", "day", "quantity", "qty", "units", "demand", "sales"}  # these leave no doubt about a file's layout

_MONEY_OR_SHARE = re.compile(rf"%|(?<![A-Za-z])(?:{CURRENCY})(?![A-Za-z])")
# Others change the meaning, as in `Qty (returned)` or `Units (000s)`.
_HARMLESS_REMARK = re.compile(
    r"^sum of |\s*[(\[](units?|pcs|pieces|ea|each|qty|sold|id|code|no\.?|utc|gmt|local( time)?|[dmyhs/.: -]{6,})[)\]]$",
    re.IGNORECASE,
)


# The last words of headers that say what a sale was worth, who made it, or when and how, but not whether it was one.
_HARMLESS = re.compile(
    r"(^| )(\w*(price|preis|prijs)|precio|preco|prix|prezzo|unitario|unitaire|cost|amount|revenue|discount|rabatt"
    r"|margin|total|value|tax|vat|rate|currency|customer|client|cliente|kunde|country|line|pos|position|payment|shipping"
    r"|salesperson|verkaufer|rep|cashier|description|comment|notes?|year|quarter|month|week|day|time|hour)"
    r"( ?(id|no|nr|number|name|code|method))?$"
)


def is_harmless(header: str) -> bool:
    """Whether an unread column needs no second look, whatever its values. Other dates and quantities need none."""
    words = re.findall(r"[^\W_]+", re.sub(r"\(.*\)|(?<=[a-z])(?=[A-Z])", " ", header))
    is_known = best_named([header], [*DATE[:-1], *_UNITS, *_UNITS_OR_MONEY])
    return bool(is_known or _HARMLESS.search(" ".join(map(plain, words))))


def quantity_columns(header: Sequence[str]) -> list[int]:
    """The places of the best named columns of quantities. One that may be money is the last choice."""
    return best_named(header, _UNITS) or best_named(header, _UNITS_OR_MONEY)


def place_columns(header: Sequence[str]) -> list[int | None]:
    """The places of a chain file's columns of warehouses and of locations."""
    return [next(iter(best_named(header, ranks)), None) for ranks in (WAREHOUSE, RETAILER)]


def may_be_money(header: str) -> bool:
    """Whether the header of a column of quantities leaves it open that they are sums of money."""
    return not best_named([header], _UNITS)


def is_of_units_sold(header: str) -> bool:
    """Whether a header is a usual one for quantities, and speaks of what was sold."""
    return "sold" in plain(header) and bool(quantity_columns([header]))


def best_named(header: Sequence[str], ranks: Ranks) -> list[int]:
    """The places of the columns that have a name of the best rank. Failing any, harmless remarks are ignored."""
    candidates = {place: cell for place, cell in enumerate(header) if not _MONEY_OR_SHARE.search(cell)}
    whole = {place: plain(cell) for place, cell in candidates.items()}
    without_remarks = {place: plain(_HARMLESS_REMARK.sub("", cell)) for place, cell in candidates.items()}
    for spellings in (whole, without_remarks):
        for names in ranks:
            if places := [place for place, name in spellings.items() if name in names]:
                return places
    return []


def called(name: str, header: Sequence[str]) -> list[int]:
    """The columns with this very header, or else with one that differs only in case and spacing."""
    if not name:
        return []
    exact = [place for place, cell in enumerate(header) if cell == name]
    return exact or [place for place, cell in enumerate(header) if plain(cell) and plain(cell) == plain(name)]


def seen(header: Sequence[str]) -> str:
    """A row of headers, for a message."""
    cells = [repr(cell[:_LONGEST_LISTED]) for cell in header if cell]
    return f"its headers are {first_few(cells, _MOST_LISTED)}"
