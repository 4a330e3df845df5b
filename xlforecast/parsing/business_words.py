"""What the titles and labels of a business's exports say: documents, takings, plans and currencies."""

import re
from enum import Enum, auto

from xlforecast.parsing.vocabulary import (
    CODES,
    DEDUCTIONS,
    is_amount,
    is_line_price,
    is_rate,
    measures_level,
    word_set,
    words,
)


class Document(Enum):
    """What a column of identifiers stands for."""

    SALE = auto()
    EVENT = auto()
    """Something to count, such as a visit or a call."""
    UNKNOWN = auto()


class Side(Enum):
    """The two sides of a set of books. The value names a series."""

    IN = "In"
    OUT = "Out"


_SALES = word_set(
    "order invoice inv transaction txn trans receipt payment charge bill document doc voucher sale po so "
    "commande facture pedido factura fatura ordine fattura factuur faktura"
)
_SALE_STEMS = ("rechnung", "beleg", "bestell", "auftrag", "factuur", "faktura")
_EVENTS = word_set(
    "visit call ticket case incident patient appointment encounter admission session event request issue "
    "complaint booking reservation trip ride lead application enquiry inquiry chat conversation contact "
    "anruf besuch visite appel visita llamada"
)
_IDENTIFIERS = CODES | word_set("reference uuid numero nummer sales purchase name unique de")
_MONEY = word_set(
    "sales revenue revenues turnover amount amt total subtotal value takings income umsatz erlos ventes "
    "ventas vendas valor valeur wert betrag importe importo monto montant bedrag omzet belopp belob kwota "
    "tutar summe сумма выручка 金额 金額 売上"
)
_OTHER_FLOWS = word_set(
    "net gross netto brutto neto bruto brut "
    "paid spend spent spending expense expenses debit credit debits credits deposit "
    "deposits withdrawal withdrawals payment payments charge charges donation premium hours hrs weight kg "
    "litres liters gallons tonnes tons miles km kwh pieces pcs aantal anzahl quantita quantidade количество"
)
_SECONDARY = DEDUCTIONS | word_set(
    "discounts refunds commission tip tips due outstanding duties gst mwst iva tva cogs margin"
)
_ATTRIBUTES = word_set(
    "age alter edad score rating satisfaction csat nps stars priority severity acuity triage speed latitude "
    "longitude lat lon lng long phone extension floor room"
)
_DURATIONS = word_set(
    "duration dauer duree duracion durata elapsed length handling handle talk hold wait waiting waittime "
    "response resolution aht asa wrap idle downtime uptime runtime worked hours minutes seconds mins secs"
)
_INCOME = word_set(
    "income revenue revenues sales salary paycheck receipts deposit deposits inflow inflows earnings "
    "einnahme einnahmen ertrag ertrage erlose recettes ingreso ingresos receita receitas entrate inkomsten"
)
_SPENDING = word_set(
    "expense expenses expenditure cost costs cogs spending spend purchases wages salaries rent withdrawal "
    "withdrawals outflow outflows overheads ausgabe ausgaben aufwand kosten depenses gasto gastos egreso "
    "despesa despesas uscite uitgaven supplies materials payroll utilities insurance advertising postage"
)
_INCOME_ENDINGS, _SPENDING_ENDINGS = ("erlose", "ertrage", "omzet"), ("kosten", "aufwand", "einkauf")
_OTHER_ACCOUNTS = word_set("bank loan payable receivable vat equity depreciation accruals kasse darlehen")
_BARE_SIDES = {
    **dict.fromkeys(("credit", "credits", "cr", "in", "haben", "haber"), Side.IN),
    **dict.fromkeys(("debit", "debits", "dr", "out", "soll", "debe"), Side.OUT),
}
_SIDE_FILLERS = word_set("money paid amount amt cash")
_PLANS = (
    word_set("budget budgets budgeted bdgt presupuesto orcamento begroting aop бюджет 予算 预算"),
    word_set("target targets plan planned goal quota soll ziel objectif objetivo план"),
    word_set("forecast forecasts forecasted reforecast fcst projection projected prognose prevision прогноз"),
)
_ACTUALS = word_set("actual actuals act ist reel realise real realizado werkelijk achieved факт 実績 实际")
_COMPARISONS = word_set("variance var diff difference delta vs abweichung ecart attainment py ly")
_FITS = word_set("trend fitted predicted residual")
_VERSIONS = word_set("original revised latest prior previous last year monthly annual fy v amount amt value")
_CURRENCIES = word_set("currency curr ccy crcy cur wahrung waehrung devise moneda moeda valuta waluta валюта")
_CONVERTED = word_set("converted base local home reporting functional settlement lc hauswahrung")
CURRENCY_CODES = word_set(
    "usd eur gbp chf jpy cad aud nzd sek nok dkk pln czk huf inr cny hkd sgd brl mxn zar aed krw"
)
_VOID = word_set(
    "failed canceled cancelled void voided declined rejected deleted draft incomplete expired "
    "storniert annule annulee cancelado cancelada anulado anulada annullato geannuleerd"
)


def document(title: str) -> Document | None:
    """What a column identifies, if its title is like "Invoice no", "Call ID" or "Ref"."""
    found = [word for word in words(title) if word not in _IDENTIFIERS]
    if not found:
        return None if set(words(title)) <= {"name", "sales", "sku", "key"} else Document.UNKNOWN
    if all(word in _SALES or word.startswith(_SALE_STEMS) for word in found):
        return Document.SALE
    return Document.EVENT if found[-1] in _EVENTS and len(found) < 3 else None


def names_event(title: str) -> bool:
    """Whether a title such as "Call start" or "Visit date" speaks of something to count."""
    return not _EVENTS.isdisjoint(words(title))


def amount_rank(title: str) -> int | None:
    """How usual it is to add a column up: 0 for takings, then quantities, other flows, and deductions."""
    found = set(words(re.sub(r"\b(?:incl|excl|inc|ex|before|after|with|without)\b.*", "", title, flags=re.I)))
    if is_rate(title) or measures_level(title) or (is_attribute(title) and not is_amount(title)):
        return None
    if found & _SECONDARY:
        return 3
    if is_line_price(title) or (found & _MONEY and found.isdisjoint(("quantity", "qty", "units"))):
        return 0
    return 1 if is_amount(title) else 2 if found & (_OTHER_FLOWS | CURRENCY_CODES) else None


def is_quantity(title: str) -> bool:
    """Whether an amount is of things, and not of money."""
    return amount_rank(title) == 1 or not word_set("hours weight kg").isdisjoint(words(title))


def is_payment(title: str) -> bool:
    """Whether a title is for money that changed hands: "Amount" is, and "Value" may not be."""
    return not word_set("amount betrag importe montant paid spend spent expense expenses").isdisjoint(
        words(title)
    )


def is_price(title: str) -> bool:
    """Whether a title is a price that may be all that was paid, and not one for each unit."""
    found = set(words(title))
    is_named = found & word_set("price fare preis prix precio prezzo prijs preco")
    return bool(is_named) and found.isdisjoint(("unit", "each", "per", "average", "avg", "list"))


def is_attribute(title: str) -> bool:
    """Whether a column describes a visit or a call, as an age or a wait does, and so has no useful sum."""
    return not _ATTRIBUTES.isdisjoint(words(title)) or (is_duration(title) and "hours" not in words(title))


def is_duration(title: str) -> bool:
    """Whether times under a title are lengths of time, and not times of day."""
    return not _DURATIONS.isdisjoint(words(title))


def covers_document(title: str) -> bool | None:
    """Whether a title says that an amount is a whole order's, or one line's."""
    found = set(words(title))
    if found & word_set("line item lineitem ext extended position"):
        return False
    return True if found & (_SALES - {"sale", "transaction", "payment"} | {"grand"}) else None


def side(label: str) -> Side | None:
    """Whether a label is for money coming in or going out. "Cost of sales" goes out."""
    found = set(words(label))
    if len(bare := found - _SIDE_FILLERS) == 1 and (known := _BARE_SIDES.get(min(bare))):
        return known
    if found & _SPENDING or any(word.endswith(_SPENDING_ENDINGS) for word in found):
        return Side.OUT
    return Side.IN if found & _INCOME or any(word.endswith(_INCOME_ENDINGS) for word in found) else None


def is_ledger_account(label: str) -> bool:
    """Whether a name under "Account" is one in a ledger, and not a customer's."""
    return bool(
        side(label) or _OTHER_ACCOUNTS.intersection(words(label)) or re.match(r"[1-9]\d{2,4}\b", label)
    )


def is_scenario(title: str) -> bool:
    """Whether a column tells actuals from plans, whatever it calls them."""
    return not word_set("scenario szenario version datenart").isdisjoint(words(title))


def plan_rank(name: str) -> int | None:
    """0 for a budget, 1 for a target or a plan, 2 for a forecast; None for figures that happened."""
    found = set(words(name))
    rank = next((rank for rank, known in enumerate(_PLANS) if found & known), None)
    return None if found & (_ACTUALS | _COMPARISONS) or "%" in name else rank


def is_actual(name: str) -> bool:
    """Whether a name says that its figures happened, as opposed to a plan's."""
    return not _ACTUALS.isdisjoint(words(name)) and not is_comparison(name)


def is_comparison(name: str) -> bool:
    """Whether a name is for a variance, last year's figure or a fitted line, which follow from others."""
    found = set(words(name))
    is_of_plan = "%" in name and any(found & known for known in _PLANS)
    is_earlier = "year" in found and found & {"last", "prior", "previous"} and plan_rank(name) is None
    return bool(found & _COMPARISONS or is_of_plan or is_earlier or (found and found <= _FITS))


def subject(name: str) -> frozenset[str]:
    """What is planned or achieved: "sales" in both "Sales budget 2025" and "Actual sales"."""
    found = frozenset(word for word in words(name) if not word.isdigit())
    return found.difference(_ACTUALS, _VERSIONS, CURRENCY_CODES, *_PLANS)


def is_currency(title: str) -> bool:
    """Whether a column names each row's currency."""
    return not _CURRENCIES.isdisjoint(words(title))


def qualifiers(title: str) -> frozenset[str]:
    """The words that tie a column of currencies to its amounts: "converted" in "Converted Currency"."""
    return frozenset(words(title)) - _CURRENCIES - CODES - {"iso"}


def is_converted(title: str) -> bool:
    """Whether a title says that its amounts are all in one currency."""
    found = set(words(title))
    return bool(found & (_CONVERTED | CURRENCY_CODES) or {"loc", "curr"} <= found or {"loc", "cur"} <= found)


def is_unit_of_measure(title: str) -> bool:
    """Whether a column says what each row's quantity counts."""
    found = set(words(title.lower()))
    return bool(found & {"uom", "bun", "mengeneinheit"}) or {"unit", "of"} <= found or found == {"unit"}


def is_void(status: str) -> bool:
    """Whether a status says that a sale or a payment never took effect."""
    return len(words(status)) < 3 and not _VOID.isdisjoint(words(status))
