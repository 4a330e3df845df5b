"""What a title or a label says about its column or row, in the common European languages."""

import re
from collections.abc import Sequence
from functools import lru_cache

from xlforecast.parsing.date_words import plain


def word_set(words: str) -> frozenset[str]:
    """Words with spaces between, as a set."""
    return frozenset(words.split())


_UNITS = {
    "year": word_set("year years yr yyyy fy jahr annee an ano anno jaar ar rok tahun yil год"),
    "quarter": word_set("quarter qtr q quartal trimestre kwartaal kvartal"),
    "month": word_set(
        "month months mon mth mo mm monat mois mes mese maand manad maned miesiac bulan ay месяц"
    ),
    "week": word_set("week wk woche kw semaine semana settimana"),
    "day": word_set("day dd dy tag jour dia giorno dag weekday dow doy yday jday dayofyear"),
    "hour": word_set("hour hr stunde heure hora ora uur"),
    "date": word_set(
        "date dates ds dt datum fecha data dato time timestamp datetime period periode periodo дата"
    ),
}
_UNIT_FILLERS = word_set("start end") | word_set(
    "no nr num number of the name calendar fiscal financial julian iso id key order sales"
)
_DATE_WORDS = word_set("date datum fecha timestamp yyyymm yyyymmdd yearmonth ending beginning commencing")
_SECONDARY_DATES = word_set(
    "ship shipped shipping due delivery delivered paid payment updated modified export exported printed "
    "extracted loaded launch launched birth expiry"
)
CODES = word_set("id code no nr num number sku ean upc gtin plu key ref zip postcode index idx row t obs")
_FOREIGN_CODES = word_set("codigo cod codice kod kode numero nummer schlussel")
"""These may come first: "Código del producto"."""
_COUNTED = word_set("of sold units")
_DOCUMENTS = word_set("invoice order transaction receipt ticket")
_KEYS = (
    word_set(
        "product item lineitem sku article artikel produkt produit producto prodotto part material series key"
    ),
    word_set("category kategorie categorie categoria"),
    word_set("sub subcategory brand model family line group segment department dept"),
    word_set(
        "store shop branch outlet site location region country market state city channel warehouse filiale"
    ),
    word_set("customer client account kunde name"),
)
_RATES = word_set(
    "price prices preis prix precio prezzo prijs "
    "rate share growth change pct percent yoy mom ratio balance ytd cumulative variance each"
)
_AMOUNTS = word_set(
    "sales units quantity qty amount revenue value volume vol demand count total sold orders visits turnover "
    "cost costs profit menge umsatz absatz ventes quantite ventas cantidad "
    "valor valeur wert betrag importe"
)
_STOCKS = word_set(
    "balance balances saldo solde kontostand bestand inventory inventories backlog outstanding debt assets "
    "headcount employees employment staff fte population pop subscribers members cumulative ytd"
)
"""Levels that add up across series, although not over time."""
_LEVELS = _STOCKS | word_set(
    "price prices preis preise prix precio precios prezzo prijs preco cena kurs cours fare tariff "
    "rate rates ratio pct percent percentage prozent pourcentage porcentaje taux tasa tasso taxa quote "
    "index indices indice cpi ppi hicp rpi inflation yield unemployment occupancy utilisation utilization "
    "average avg mean median durchschnitt moyenne promedio per score rating growth yoy "
    "expectancy level levels yields "
    "temperature temperatures temp temperatur temperatura tmax tmin tavg celsius fahrenheit anomaly "
    "humidity pressure speed concentration ppm depth"
)
_BARE_LEVELS = word_set(
    "open high low close closing last adj adjusted bid ask nav stock stocks share market on hand"
)
"""Levels only in a title of nothing else: "Adj Close", but not "High Street"."""
_MEASURES = word_set("value values valor valeur wert total count amount")
"""Amounts that say nothing against a level: "Index value"."""
_FLOWS = word_set(
    "flow hours deaths births arrivals passengers nights calls production output rain precipitation"
)
_LEVEL_ENDINGS = ("preis", "preise", "prijs", "index", "quote", "temperatur", "bestand", "kurs")
_NOTES = word_set(
    "note notes footnote footnotes comment comments remark remarks memo flag status bemerkung kommentar"
)
_TOTALS = word_set(
    "total totals subtotal subtotals sum summe gesamt insgesamt gesamtergebnis gesamtsumme zwischensumme "
    "ergebnis totaal eindtotaal totale totalt totaux somme suma razem yhteensa итого всего 合計 合计 总计"
)
_WHOLES = word_set("all overall combined result blank world alle")
_AVERAGES = word_set("average avg mean median durchschnitt mittelwert moyenne promedio")
_STATISTICS = word_set("min max minimum maximum count stdev std ytd growth change variance check")
_PIVOT_CORNERS = frozenset(
    ["row labels", "zeilenbeschriftungen", "etiquettes de lignes", "etiquetas de fila", "rijlabels"]
)
_TOTAL_FILLERS = word_set("grand sub general sous")
_PARTS = (
    "ordered|order|sales|invoice|product|customer|store|item|unit|line|gross|net|tax|total|amount|quantity|qty"
    "|price|each|number|code|name|date|id|year|month|week|period|fiscal|ship|due"
)
_GERMAN_COMPOUND = re.compile(r"([a-z]{4,}?)s?(nr|nummer|betrag|datum|menge|umsatz)")
_COMPOUND = re.compile(f"(?:{_PARTS}){{2,4}}")
DEDUCTIONS = word_set("tax taxes vat discount shipping freight fee fees refund refunded cost costs profit")
_OTHER_MEASURES = word_set(
    "gross net actual actuals budget forecast plan target income expenses expenditure spend spending margin "
    "cogs ebit ebitda returns imports exports users sessions views pageviews visitors customers clicks "
    "impressions leads signups conversions transactions bookings cases tests y x"
)
_LINE_PRICE = re.compile(
    r"(?:(?:order|line|item|net|gross) )?(?:total|subtotal|ext|extended|line)(?: sales?| net)? price"
    r"|price total|gesamtpreis|totaalprijs|(?:prix|precio|preco) total|prezzo totale"
)
_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")


@lru_cache(maxsize=1 << 15)
def words(title: str) -> tuple[str, ...]:
    """A title's words, in lower case and without accents."""
    return tuple(part for word in _WORD.findall(plain(_CAMEL.sub(" ", title))) for part in _parted(word))


def _parted(word: str) -> list[str]:
    """The words of "ordernumber" or "grossamount", as databases write them, or of German's "Belegnr"."""
    if german := _GERMAN_COMPOUND.fullmatch(word):
        return list(german.groups())
    if not _COMPOUND.fullmatch(word):
        return [word]
    return re.findall(f"(?:{_PARTS})(?=(?:{_PARTS})*$)", word)


def time_unit(title: str) -> str | None:
    """Which of year, quarter, month, week, day, hour and date a column claims to hold."""
    found = [word for word in words(title) if word not in _UNIT_FILLERS]
    units = [unit for word in found for unit, names in _UNITS.items() if word in names]
    if units and len(units) == len(found):
        return units[0] if len(units) == 1 or "of" in words(title) else "date"
    return "date" if _DATE_WORDS.intersection(found) and "to" not in found else None


def counted_unit(title: str) -> str | None:
    """What the numbers 1, 2, 3 count under a title such as "Week", "Nth day", "Period (t)" or "t"."""
    found = [word for word in words(title) if word not in ("nth", "index", "t", "x") or title.lower() == word]
    unit = time_unit(" ".join(found))
    return "period" if unit == "date" or found in (["t"], ["obs"], ["observation"]) else unit


def key_rank(title: str) -> int | None:
    """How usual it is to forecast by this column: 0 for a product, more for a place or a customer."""
    found = [word for word in words(title) if word not in CODES - {"sku", "key"} and word != "unique"]
    if (not found and "id" in words(title)) or words(title) == ("stock", "code"):
        return 0
    if len(found) > 1 and found[-1] in ("name", "type"):
        found.pop()
    known = all(any(word in names for names in _KEYS) for word in found)
    return next((rank for rank, names in enumerate(_KEYS) if found and known and found[-1] in names), None)


def is_code(title: str) -> bool:
    """Whether a column's numbers name things rather than measure them."""
    found = words(title)
    if title.endswith("#") or title.startswith("Unnamed: ") or key_rank(title) is not None:
        return True
    if found and not _FOREIGN_CODES.isdisjoint([found[0], found[-1]]) and found[0] != "numero":
        return True
    if not found or (found[-1] in ("t", "index", "row") and len(found) > 1):
        return False
    return (found[-1] in CODES and _COUNTED.isdisjoint(found)) or (len(found) == 1 and found[0] in _DOCUMENTS)


def is_line_price(title: str) -> bool:
    """Whether a title is for price × quantity, as "Total price" and "Ext price" are."""
    return bool(_LINE_PRICE.fullmatch(" ".join(words(re.sub(r"\(.*\)", "", title)))))


def is_rate(title: str) -> bool:
    """Whether a column holds prices, shares, changes or balances, which do not add up."""
    if is_line_price(title):
        return False
    bare = re.sub(r"\(.*\)", "", title)
    return not _RATES.isdisjoint(words(bare)[-1:]) or bool(re.search(r"(?<![\d ]) ?%|^%", title))


def is_amount(title: str) -> bool:
    """Whether a column plainly holds something to forecast."""
    return not _AMOUNTS.isdisjoint(words(title)) or is_line_price(title)


def measures_stock(title: str) -> bool:
    """Whether a level's title is a stock's, such as "Closing balance", and not "Employment rate"."""
    found = set(words(title)) - {"level", "levels", "average", "avg", "mean"}
    stocks = {
        word for word in found if word in _STOCKS or word in ("stock", "hand") or word.endswith("bestand")
    }
    is_ratio = "%" in title or any(
        word in _LEVELS or word.endswith(_LEVEL_ENDINGS) for word in found - stocks
    )
    return bool(stocks) and not is_ratio


def measures_level(title: str) -> bool | None:
    """Whether a title is a level's, such as "Unit price", or an amount's, such as "Sales at list price"."""
    if "%" in title or "°" in title or title.endswith("RATE"):
        return True
    found = list(words(title))
    if is_line_price(title):
        return False
    if found and _BARE_LEVELS.issuperset(found):
        return True
    for at, word in enumerate(found):
        if word == "per" and time_unit(" ".join(found[at + 1 : at + 2])):
            found[at] = ""  # Sales per month add up.
        elif word in ("at", "in", "current", "constant", "zu") and at:
            found = found[:at] if is_amount(" ".join(found[:at])) or found[-1] == "prices" else found
            break
    if any(word in _LEVELS or word.endswith(_LEVEL_ENDINGS) for word in found):
        return found[-1] not in _AMOUNTS - _MEASURES or not {
            "average",
            "avg",
            "mean",
            "median",
            "per",
        }.isdisjoint(found)
    return None if (_AMOUNTS - _MEASURES | _FLOWS).isdisjoint(found) else False


def _measure_words(name: str) -> frozenset[str]:
    known = (_AMOUNTS, _FLOWS, _LEVELS, _RATES, DEDUCTIONS, _OTHER_MEASURES)
    return frozenset(word for word in words(name) if any(word in each for each in known))


def is_measure(name: str) -> bool:
    """Whether a name says only what is measured, as "Net sales" does, and not of what or where."""
    return bool(words(name)) and _measure_words(name).issuperset(words(name))


def are_one_measure(names: Sequence[str]) -> bool:
    """Whether titles differ only in a product or a place, as "North sales" and "South sales" do."""
    kinds = {(_measure_words(name), *re.findall(r"\((.*?)\)", name)) for name in names}
    return len(kinds) == 1 and not any(map(is_measure, names))


def is_secondary_date(title: str) -> bool:
    """Whether a column holds the dates of something that follows a sale, or of the record itself."""
    return not _SECONDARY_DATES.isdisjoint(words(title))


def is_note(title: str) -> bool:
    """Whether a column holds comments."""
    return not _NOTES.isdisjoint(words(title))


def is_summary(text: str) -> bool:
    """Whether a label, in a place where a date should be, marks a total or another statistic."""
    return any(
        word in _TOTALS or word in _AVERAGES or word in _STATISTICS or word == "all" for word in words(text)
    )


@lru_cache(maxsize=1 << 15)
def may_be_total(name: str) -> bool:
    """Whether a name could be a total's, as "Total North" is and "Total Care" is not."""
    return any(word in _TOTALS or word in _WHOLES for word in words(name)) or is_average(name)


def is_total(name: str) -> bool:
    """Whether a name says "total" and nothing else."""
    found = [word for word in words(name) if word not in _TOTAL_FILLERS]
    return len(found) == 1 and found[0] in _TOTALS


def is_average(name: str) -> bool:
    """Whether a name says "average" and nothing else."""
    return len(words(name)) == 1 and words(name)[0] in _AVERAGES


def total_of(name: str) -> str | None:
    """What "North Total" or "Total for North" is the total of, in lower case."""
    parts = name.casefold().split()
    if len(parts) > 1 and is_total(parts[-1]):
        return " ".join(parts[:-1])
    if len(parts) > 1 and is_total(parts[0]):
        return " ".join(parts[2:] if parts[1] in ("for", "-") else parts[1:])
    return None


def is_pivot_corner(title: str) -> bool:
    """Whether a title is the one that Excel puts over the names of a compact pivot table."""
    return " ".join(words(title)) in _PIVOT_CORNERS
