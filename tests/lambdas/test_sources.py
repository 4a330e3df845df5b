"""The source files keep to the declarations, and the linter notices what Excel would refuse."""

import re
from importlib import resources

import pytest

from xlforecast.hosts.lambdas import library, lint
from xlforecast.hosts.lambdas.syntax import BUILT_IN, parse, stored
from xlforecast.udfs import FUNCTIONS

NAMES = (
    "CMA CWMA SEASIDX DESEASON DECOMPOSE NAIVE MOVAVG WMOVAVG EXPSMOOTH DBLSMOOTH HOLT HOLTWINTERS TRENDFIT "
    "SEASREG DECOMPFIT MAE MSE RMSE MAPE ACF"
)
DEFINITIONS = library.definitions()


def test_signatures_and_help_are_the_declared_ones():
    assert sorted(name for name in DEFINITIONS if not name.startswith("XF.")) == sorted(NAMES.split())
    for name in NAMES.split():
        assert f"{name}({', '.join(DEFINITIONS[name].parameters)})" == FUNCTIONS[name].signature
        assert (
            DEFINITIONS[name].help.partition("If it fails")[0]
            == FUNCTIONS[name].summary.partition("If it fails")[0]
        )


def test_help_offers_nothing_that_only_the_add_in_has():
    for function in library.functions().values():
        text = " ".join([function.summary, *(each.help for each in function.arguments)])
        others = FUNCTIONS.keys() - DEFINITIONS.keys()
        assert [word for word in ("block", '"model"', *others) if word in text] == [], function.name


def test_the_cell_to_copy_reaches_every_name_but_the_check_sheets():
    reached, waiting = set(), ["XF.READY"]
    while waiting:
        reached.add(name := waiting.pop())
        waiting += lint.calls(DEFINITIONS[name]) & DEFINITIONS.keys() - reached
    assert DEFINITIONS.keys() - reached == {"XF.AGREES"}


def test_no_variable_is_called_by_the_name_of_an_old_macro_command():
    """Excel still parses Excel 4's macro functions, such as SHARE. oletools has their names."""
    source = (resources.files("oletools") / "thirdparty/oledump/plugin_biff.py").read_text(encoding="utf-8")
    macros = set(re.findall(r"^0x[0-9A-F]{4}: '([A-Z.]+)',", source, re.M))
    assert {"SHARE", "GET.CELL"} <= macros
    called = set().union(*map(lint.calls, DEFINITIONS.values())) - BUILT_IN.keys()
    assert {name.upper() for name in called} & macros == set()


def test_every_agreed_function_is_in_use():
    assert BUILT_IN.keys() <= set().union(*map(lint.calls, DEFINITIONS.values()))


def test_the_spelling_in_a_file():
    typed = 'LAMBDA(x, [y], LET(half, LAMBDA(n, n / 2), IF(ISOMITTED(y), "x, [y]", CMA(half(x), {1; -2}))))'
    assert stored(parse(typed)) == (
        "_xlfn.LAMBDA(_xlpm.x,_xlop.y,_xlfn.LET(_xlpm.half,_xlfn.LAMBDA(_xlpm.n,_xlpm.n/2),"
        'IF(_xlfn.ISOMITTED(_xlpm.y),"x, [y]",CMA(_xlpm.half(_xlpm.x),{1;-2}))))'
    )


def test_comments_go_and_texts_stay():
    [read] = library.read_source('// One\n/** Two\n lines. */\nXF.A = LAMBDA(  // Three\n    "a // b"\n);\n')
    assert (read.name, read.help, stored(read.formula)) == ("XF.A", "Two lines.", '_xlfn.LAMBDA("a // b")')


@pytest.mark.parametrize("source", ["XF.A = LAMBDA(x, x)\n", "XF.A = LAMBDA(x, ABS(x);\n"])
def test_an_unfinished_definition_is_refused(source):
    with pytest.raises(ValueError, match=r"expected|never closed"):
        list(library.read_source(source))


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("XF.A = LAMBDA(r, r)", "r cannot be a variable"),
        ("XF.A = LAMBDA(x, LET(ma3, x, ma3))", "ma3 cannot be a variable"),
        ("XF.A = LAMBDA(x, LET(a.b, x, 1))", "a.b cannot be a variable"),
        ("XF.A = LAMBDA(x, LET(x, 1, x))", "x is declared twice"),
        ("XF.A = LAMBDA(x, LET(y, y, x))", "y is not declared"),
        ("XF.A = LAMBDA(x, LET(y, 1, y) + y)", "y is not declared"),
        ("XF.A = LAMBDA(x, x + B2)", "B2 is not declared"),
        ("XF.A = LAMBDA(x, LET(y, 1, x, y))", "a LET needs pairs"),
        ("XF.A = LAMBDA([x], y, y)", "follows an optional"),
        ("XF.A = LAMBDA(x, COUNTIF(x, 1))", "COUNTIF is not among"),
        ("XF.A = LAMBDA(trend, trend(1))", "Excel's own function"),
        ("XF.A = LAMBDA(translate, translate(1))", "Excel's own function"),
        ("XF.A = LAMBDA(x, {1, x})", "only constants"),
        ("XF.A = LAMBDA(x, {1, 2; 3})", "different lengths"),
        ("XF.A = LAMBDA(x, XF.A(x))", "calls itself"),
        ("XF.A = LAMBDA(x, XF.B(x, x))", "is given 2"),
        ("XF.A = SUM(1)", "one LAMBDA"),
        ("AR1 = LAMBDA(x, x)", "neither an address"),
        ("TREND = LAMBDA(x, x)", "neither an address"),
        (f'XF.A = LAMBDA("{"a" * 256}")', "a text is over 255"),
        (f"XF.A = LAMBDA(x, {'x + ' * 1100}x)", "over 8,192"),
        (f"XF.A = LAMBDA(x, {'ABS(' * 64}x{')' * 64})", "nests over 64"),
        (f"XF.A = LAMBDA(x, SUM({'x, ' * 253}x))", "over 253 arguments"),
        (f"XF.A = LAMBDA(1);\n/** {'a' * 256} */ XF.C = LAMBDA(1)", "its help"),
    ],
    ids=lambda text: text[:40],
)
def test_the_linter_notices(source, said):
    text = f"/** Help. */ XF.B = LAMBDA(x, x);\n/** Help. */ {source};\n"
    found = lint.faults({each.name: each for each in library.read_source(text)})
    assert said in "\n".join(found)
