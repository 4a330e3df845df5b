"""What Excel would refuse in a definition. Other engines let most of it pass, so a run cannot tell."""

import re
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter

from openpyxl.formula.tokenizer import Token
from pyopenvba.formula._calc.catalog import EXCEL_FUNCTIONS

from xlforecast.hosts.lambdas.library import Definition
from xlforecast.hosts.lambdas.syntax import BUILT_IN, Expression, Group, is_name, stored, walk

_LONGEST_FORMULA = 8192
_LONGEST_TEXT = 255
"""For a name, its comment, and a text inside a formula."""
_DEEPEST = 64
_MOST_ARGUMENTS = 253
_ADDRESS = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*|TRUE|FALSE", re.IGNORECASE)
_NAME = re.compile(r"[A-Z][A-Z0-9_.]*")
_VARIABLE = re.compile(r"[a-z][a-z0-9_]*")


def _is_legal(name: str, form: re.Pattern[str]) -> bool:
    return bool(form.fullmatch(name)) and not _ADDRESS.fullmatch(name) and len(name) <= _LONGEST_TEXT


def _depth(expression: Expression) -> int:
    groups = (part for part in expression if isinstance(part, Group))
    return max((1 + _depth(argument) for group in groups for argument in group.arguments), default=0)


def _declaration_faults(group: Group, scope: tuple[str, ...]) -> Iterator[str]:
    if group.function == "LET" and (len(group.arguments) < 3 or len(group.arguments) % 2 == 0):
        yield "a LET needs pairs of name and value, and then a result"
    seen, optional = set(scope), False
    for written in filter(None, map(group.declared, range(len(group.arguments)))):
        name = written.strip("[]") if group.function == "LAMBDA" else written
        if not _is_legal(name, _VARIABLE):
            yield f"{written} cannot be a variable: use a word in lower case that looks like no address"
        if name in seen:
            yield f"{name} is declared twice"
        if optional and name == written:
            yield f"{name} is needed, but follows an optional argument"
        seen.add(name)
        optional = name != written


def _call_faults(group: Group, scope: tuple[str, ...], library: Mapping[str, Definition]) -> Iterator[str]:
    name, count = group.function, 0 if group.arguments == [[]] else len(group.arguments)
    if count > _MOST_ARGUMENTS:
        yield f"{name} has over {_MOST_ARGUMENTS} arguments"
    if name in library:
        parameters = library[name].parameters
        if not sum(each[0] != "[" for each in parameters) <= count <= len(parameters):
            yield f"{name} takes ({', '.join(parameters)}), but is given {count}"
    elif name in scope:
        if name.upper() in EXCEL_FUNCTIONS:
            yield f"calling the variable {name} would call Excel's own function"
    elif name not in BUILT_IN:
        yield f"{name} is not among the agreed functions"


def _is_constant(item: Expression) -> bool:
    kinds = [part.type if isinstance(part, Token) and not is_name(part) else None for part in item]
    return kinds in ([Token.OPERAND], [Token.OP_PRE, Token.OPERAND])


def _array_faults(group: Group) -> Iterator[str]:
    if not all(map(_is_constant, group.arguments)):
        yield "an array in braces may hold only constants"
    if len(set(map(len, "".join(group.separators)[:-1].split(";")))) > 1:
        yield "an array in braces has rows of different lengths"


def _faults(definition: Definition, library: Mapping[str, Definition]) -> Iterator[str]:
    if not _is_legal(definition.name, _NAME) or definition.name in EXCEL_FUNCTIONS:
        yield "the name must be in capitals, and neither an address nor one of Excel's functions"
    if not 0 < len(definition.help) <= _LONGEST_TEXT:
        yield f"its help must have from 1 to {_LONGEST_TEXT} characters"
    if len(stored(definition.formula)) > _LONGEST_FORMULA:
        yield f"it is over {_LONGEST_FORMULA:,} characters"
    if _depth(definition.formula) > _DEEPEST:
        yield f"it nests over {_DEEPEST} levels"
    if [isinstance(part, Group) and part.function for part in definition.formula] != ["LAMBDA"]:
        yield "it must be one LAMBDA"
    for part, scope in walk(definition.formula):
        if isinstance(part, Group):
            yield from _declaration_faults(part, scope)
            yield from _call_faults(part, scope, library) if part.function else ()
            yield from _array_faults(part) if part.opening.type == Token.ARRAY else ()
        elif is_name(part) and part.value not in scope:
            yield f"{part.value} is not declared"
        elif part.subtype == Token.TEXT and len(part.value) - 2 > _LONGEST_TEXT:
            yield f"a text is over {_LONGEST_TEXT} characters"


def calls(definition: Definition) -> set[str]:
    """The names that a definition calls."""
    return {part.function for part, _ in walk(definition.formula) if isinstance(part, Group)}


def faults(library: Mapping[str, Definition]) -> list[str]:
    """Everything found wrong, each with the name of its definition."""
    found = [f"{name}: {fault}" for name, each in library.items() for fault in _faults(each, library)]
    try:
        TopologicalSorter({name: calls(each) for name, each in library.items()}).prepare()
    except CycleError as cycle:
        found.append(f"{cycle.args[1][0]}: it calls itself, and Excel limits recursion: use REDUCE")
    return found
