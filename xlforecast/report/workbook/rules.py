"""The hidden Rules sheet, which reads and tests each row of Adjustments as `planning.adjustments` does."""

from collections.abc import Hashable

import numpy as np

from xlforecast.planning.adjustments import (
    FAR,
    NO_END,
    PERCENTAGES,
    WHOLE_DAY,
    Adjustment,
    Scope,
    Status,
    spelling,
)
from xlforecast.report.workbook.names import ADJUSTMENTS
from xlforecast.report.workbook.plan_layout import RULE_COLUMNS, PlanLayout, add_hidden
from xlforecast.sheets import Book, Solved
from xlforecast.sheets.book import FIRST_ROW
from xlforecast.sheets.content import Content

_CODES = {status: code for code, status in enumerate(Status, 1)}

Texts = dict[Hashable, str]


def _gathered(layout: PlanLayout) -> dict[Hashable, Hashable]:
    """Every series must go through the shared rows, so these columns gather them at the top."""
    plain: dict[Hashable, Hashable] = {f"shared {key}": key for key in ("from", "to", "percent")}
    return plain | {("shared code", title): ("code", title) for title in layout.keys}


def _reading(layout: PlanLayout, own: Texts) -> Texts:
    """A name becomes its code, 0 if blank or -1 if unknown. Text where a number should be becomes "?"."""
    typed = {title: f"INDEX({layout.typed.whole(title)},{own['row']})" for title in layout.typed.letters}

    def number(title: str, blank: str, more: str = "") -> str:
        cell = typed[title]
        return f'IFERROR(IF(ISNUMBER({cell}),{cell}{more},IF(TRIM({cell})="",{blank},"?")),"?")'

    def code(title: str) -> str:
        escaped = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(TRIM({typed[title]}),"~","~~"),"*","~*"),"?","~?")'
        found = f"MATCH({escaped},{names},0)" if (names := layout.names(title)) else "-1"
        return f'IFERROR(IF(TRIM({typed[title]})="",0,{found}),-1)'

    filled = [
        f'{own["percent"]}&{own["amount"]}&{own["set to"]}&TRIM({typed["Reason"]})<>""',
        f"{own['from']}<>-1E9,{own['to']}<>1E9",
        *(f"{own['code', title]}<>0" for title in layout.keys),
    ]
    return {
        "from": number("From", "-1E9"),
        "to": number("To", "1E9", f"+IF({typed['To']}=INT({typed['To']}),{WHOLE_DAY},0)"),
        **{title.lower(): number(title, '""') for title in ("Percent", "Amount", "Set to")},
        **{("code", title): code(title) for title in layout.keys},
        "used": f"IFERROR(IF(OR({','.join(filled)}),1,0),1)",
    }


def _status(layout: PlanLayout, own: Texts) -> str:
    start, end, percent, amount, set_to, used, matches, opens, one = map(own.get, RULE_COLUMNS[:9])
    firsts, lasts = (layout.rules.down(each, rows=len(layout.leads)) for each in ("first", "last"))
    unknown = "".join(f",{own['code', title]}<0" for title in layout.keys)
    is_large = f"SUMIF({layout.series.down('number')},{one},{layout.series.down('large')})=1"
    is_tiny = ",".join(f"AND(N({each})<>INT(N({each})),ABS(N({each}))<2)" for each in (amount, set_to))
    is_far = ",".join(
        f"AND(ABS(N({each})-MIN({firsts}))>{FAR},ABS(N({each}))<{NO_END})" for each in (start, end)
    )
    tests = {
        Status.NO_MATCH: f"OR({matches}=0{unknown})",
        Status.NOT_DATES: f"OR(COUNT({start}:{end})<2,{is_far})",
        Status.NOT_NUMBERS: f'OR({percent}="?",{amount}="?",{set_to}="?")',
        Status.NOT_PERCENT: f"OR(N({percent})<{PERCENTAGES[0]},N({percent})>{PERCENTAGES[1]})",
        Status.BACKWARDS: f"{end}<{start}",
        Status.NO_CHANGE: f"COUNT({percent}:{set_to})=0",
        Status.OVER: f"{end}<MIN({firsts})",
        Status.CLOSED: f"{opens}=0",
        Status.SEVERAL: f"AND({opens}>1,COUNT({amount}:{set_to})>0)",
        Status.LATER: f"{start}>MAX({lasts})",
        Status.NO_PERIOD: f"SUMPRODUCT(({start}<={lasts})*({end}>={firsts}))=0",
        Status.TINY: f"IF(OR({is_tiny}),{is_large},FALSE)",
    }
    nested = "".join(f"IF({test},{_CODES[each]}," for each, test in tests.items())
    return f"IF({used}=0,0,{nested}{_CODES[Status.APPLIED]}{')' * len(tests)})"


def _formulas(layout: PlanLayout, at: int) -> Texts:
    rules, series = layout.rules, layout.series
    own = {key: rules.cell(key, at) for key in rules.letters}
    alike = "".join(
        f',{series.down(("code", title))},IF({own["code", title]}=0,">0",{own["code", title]})'
        for title in layout.baseline.columns
    )
    is_unused, is_applied = f"{own['used']}=0", f"{own['status']}>={_CODES[Status.TINY]}"
    opens, is_own, shared = own["open matches"], f"{own['own series']}>0", own["shared row"]
    return {
        "row": f"ROW({layout.typed.prefix}$A${FIRST_ROW})+{at + 1}",
        **_reading(layout, own),
        "matches": f'IF({is_unused},0,COUNTIFS({series.down("number")},">0"{alike}))',
        "open matches": f"IF({is_unused},0,COUNTIFS({series.down('open')},1{alike}))",
        "series": f"IF({opens}=1,SUMIFS({series.down('number')},{series.down('open')},1{alike}),0)",
        "status": _status(layout, own),
        "words": f'IF({is_unused},"",INDEX({rules.down("wording", rows=len(_CODES))},{own["status"]}))',
        "own series": f"IF({is_applied},{own['series']},0)",
        "own percent": f"IF({is_own},N({own['percent']}),0)",
        "own amount": f"IF({is_own},N({own['amount']}),0)",
        "sets": f"IF(AND({is_own},ISNUMBER({own['set to']})),{at + 1},0)",
        "shared so far": f"N({rules.cell('shared so far', at - 1)})+IF(AND({is_applied},{opens}>1),1,0)",
        "shared row": f"IFERROR(MATCH({at + 1},{rules.down('shared so far')},0),0)",
        **{
            key: f"IF({shared}=0,0,INDEX({rules.down(of)},{shared}))" for key, of in _gathered(layout).items()
        },
    }


def _results(layout: PlanLayout) -> list[dict[Hashable, float | str]]:
    """What those formulas give."""
    baseline, rows = layout.baseline, []
    typed = list(zip(layout.plan.adjustments, layout.plan.scopes, strict=True))
    blank = Adjustment({}), Scope(Status.NO_CHANGE, *np.zeros((2, 0), dtype=np.intp))
    shared = [at for at, (_, scope) in enumerate(typed) if scope.is_shared]
    for at, (each, scope) in enumerate([*typed, *[blank] * (layout.slots - len(typed))]):
        is_used, one = at < len(typed), int(scope.rows[0]) + 1 if scope.rows.size == 1 else 0
        cells = (*each.dates, each.percent, each.amount, each.set_to)
        read = ["" if cell is None else "?" if isinstance(cell, str) else cell for cell in cells]
        own = one * scope.status.is_applied
        row: dict[Hashable, float | str] = dict(zip(RULE_COLUMNS, read, strict=False))
        row |= {
            "row": FIRST_ROW + at + 1,
            "used": int(is_used),
            "matches": int(baseline.matching(each).sum()) if is_used else 0,
            "open matches": scope.rows.size,
            "series": one,
            "status": _CODES[scope.status] * is_used,
            "words": scope.status.value * is_used,
            "own series": own,
            "own percent": (own and each.percent) or 0,
            "own amount": (own and each.amount) or 0,
            "sets": (at + 1) * bool(own and each.set_to is not None),
            "shared so far": int(np.searchsorted(shared, at, side="right")),
            "shared row": shared[at] + 1 if at < len(shared) else 0,
        }
        row |= {("code", title): 0 for title in layout.keys}
        rows.append(row | {("code", title): baseline.code(title, cell) for title, cell in each.keys.items()})
    for at, row in enumerate(rows):
        row |= {key: rows[shared[at]][of] if at < len(shared) else 0 for key, of in _gathered(layout).items()}
    return rows


def marks(count: int) -> list[float]:
    """An arbitrary number for each shared row. Their sum tells any set of such rows from any other."""
    return list((1 + np.random.default_rng(0).random(count)).round(12).tolist())


def add_rules(book: Book, layout: PlanLayout) -> None:
    """The sheet, which also has the lists that its formulas look in."""
    cells: dict[Hashable, list[Content]] = {}
    for at, results in enumerate(_results(layout)):
        for key, text in _formulas(layout, at).items():
            cells.setdefault(key, []).append(Solved(f"={text}", results[key]))
    for title, names in layout.baseline.columns.items():
        spelt = {spelling(name): " ".join(filter(None, name.split(" "))) for name in names}
        cells["names", title] = [spelt[name] for name in layout.baseline.names[title]]
    cells["first"], cells["last"] = layout.baseline.extents.tolist()
    cells |= {"wording": [each.value for each in Status], "mark": [*marks(layout.slots)]}
    add_hidden(book, layout.rules, f"Each row of {ADJUSTMENTS}, as the formulas read it.", cells)


def warning(layout: PlanLayout, otherwise: str) -> Solved:
    """Words that change while a row of Adjustments has a fault, or lies below those that are read."""
    count, status = sum(each.status.is_fault for each in layout.plan.scopes), layout.rules.down("status")
    faulty = "+".join(f"COUNTIF({status},{_CODES[each]})" for each in Status if each.is_fault)
    first, last = (layout.typed.whole(each) for each in ("Percent", "Set to"))
    end = layout.rules.prefix + layout.rules.cell("row", layout.slots - 1)
    beyond = f"COUNT(INDEX({first},{end}+1):INDEX({last},{end}+9999))"
    words = f"✗ See Status on the {ADJUSTMENTS} sheet. Rows that are not applied: "
    too_many = f"✗ Only {layout.slots:,} rows of {ADJUSTMENTS} are applied: forecast again for the rest"
    formula = f'=IF({beyond}>0,"{too_many}",IF({faulty}>0,"{words}"&({faulty}),"{otherwise}"))'
    return Solved(formula, f"{words}{count}" if count else otherwise)
