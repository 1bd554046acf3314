"""The language of `where`: the part of pandas' queries that can be trusted in a stranger's file.

A query is never given to `eval`. It is parsed, every node is checked against the few forms here,
and `evaluation` then walks the tree. Nothing here imports NumPy or pandas.
"""

import ast
import keyword
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from stacking.errors import DataError

FUNCTIONS = ("abs", "sqrt", "exp", "log", "log10")
_PARTS = "year quarter month day hour minute second date dayofweek weekday dayofyear"
PROPERTIES = tuple(f"dt.{part}" for part in _PARTS.split())
METHODS: Mapping[str, tuple[int, tuple[str, ...]]] = {
    **dict.fromkeys(("isna", "notna", "isnull", "notnull", "abs"), (0, ())),
    **dict.fromkeys(("str.lower", "str.upper", "str.strip", "str.len"), (0, ())),
    **dict.fromkeys(("dt.day_name", "dt.month_name"), (0, ())),
    **dict.fromkeys(("str.startswith", "str.endswith"), (1, ("na",))),
    "str.contains": (1, ("case", "regex", "na")),
    "isin": (1, ()),
    "between": (2, ("inclusive",)),
}
"""For each method, its number of arguments and its keywords. All of those must be constants."""

_LONGEST = 100_000
_MOST_TERMS = 200
"""Each term is a pass over the rows. A list of constants is one term."""
_QUOTED = "_backticked_"
_TOKEN = re.compile(
    r"""(?P<text>r?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"))|(?P<name>`(?:[^`]|``)*`)|\w+|.""",
    re.DOTALL,
)
_ESCAPES = {"\\": "\\", "'": "'", '"': '"', "n": "\n", "t": "\t"}
_SPELLED = {"&": " and ", "|": " or "}
_SIGNS = (ast.Not, ast.Invert, ast.USub, ast.UAdd)
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow)


@dataclass(frozen=True, eq=False)
class Query:
    """A checked tree. Each of its `ast.Name`s, but for those of functions, is one of `columns`."""

    tree: ast.expr
    columns: frozenset[str]


@lru_cache(maxsize=64)
def parsed(text: str) -> Query:
    """Raises DataError, which names the part at fault, unless the text is in the language."""
    if len(text) > _LONGEST:
        raise DataError(f"where: a query has at most {_LONGEST:,} characters.")
    source, backticked = _as_python(text)
    try:
        tree = ast.parse(source.strip(), mode="eval").body
        for node in ast.walk(tree):
            if isinstance(node, ast.Name):
                node.id = backticked.get(node.id, node.id)
        terms = list(_terms(tree))
    except (RecursionError, MemoryError):
        raise DataError("where: the query is nested too deeply.") from None
    except SyntaxError:
        lone = re.search(r"(?<![=!<>])=(?!=)", source)
        hint = "Compare with ==." if lone else "Put text in quotes, and odd names in `backticks`."
        raise DataError(f"where: {text!r:.200} is not a query. {hint}") from None
    if len(terms) > _MOST_TERMS:
        raise DataError(f"where: a query has at most {_MOST_TERMS} terms. Use `in` with a list.")
    return Query(tree, frozenset(term.id for term in terms if isinstance(term, ast.Name)))


def member_of(node: ast.Attribute) -> tuple[ast.expr, str]:
    """What a method or property is of, and its name with any `str.` or `dt.` before it."""
    owner = node.value
    if isinstance(owner, ast.Attribute) and owner.attr in ("str", "dt"):
        return owner.value, f"{owner.attr}.{node.attr}"
    return owner, node.attr


def is_constant(node: ast.expr) -> bool:
    """Whether it is a number, text, a truth value, or a flat list of those."""
    if isinstance(node, ast.List | ast.Tuple | ast.Set):
        return all(map(_is_scalar, node.elts))
    return _is_scalar(node)


def clauses_of(text: str) -> list[str]:
    """Queries that all hold just when this one does. They may be joined with `and`."""
    parts, depth = [""], 0
    for token in (match[0] for match in _TOKEN.finditer(text)):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if not depth and token in ("or", "|"):
            return [f"({text.strip()})"]
        if not depth and token in ("and", "&"):
            parts.append("")
        else:
            parts[-1] += token
    return [part.strip() for part in parts if part.strip()]


def spelled_name(column: object) -> str:
    name = str(column)
    plain = name.isascii() and name.isidentifier() and not keyword.iskeyword(name)
    return name if plain else f"`{name.replace('`', '``')}`"


def spelled_value(value: object) -> str:
    if isinstance(value, int | float):
        return repr(value).replace("inf", "1e999")
    text = re.sub(r"[\\']", r"\\\g<0>", str(value))
    return "'" + text.replace("\n", "\\n").replace("\t", "\\t") + "'"


def _as_python(text: str) -> tuple[str, dict[str, str]]:
    """As in pandas, & and | bind as loosely as `and` and `or`."""
    pieces, backticked = [], dict[str, str]()
    for match in _TOKEN.finditer(text):
        token = match[0]
        if match["name"]:
            stand_in = f"{_QUOTED}{len(backticked)}"
            backticked[stand_in], token = token[1:-1].replace("``", "`"), f" {stand_in} "
        elif match["text"] and token[0] == "r":
            token = ascii(token[2:-1])
        elif match["text"]:
            token = ascii(re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[0]), token[1:-1]))
        elif token == "@":
            raise DataError(
                "where cannot use @names, since a saved view must hold the whole query. "
                'Put the value in the text, as in f"age > {oldest}".'
            )
        elif token in ("#", "\\", "\0"):
            raise DataError(f"where: {token!r} can only be in quotes or `backticks`.")
        pieces.append(" " if token.isspace() else _SPELLED.get(token, token))
    return "".join(pieces), backticked


def _terms(node: ast.expr) -> Iterator[ast.expr]:
    yield node
    for part in () if is_constant(node) else _parts(node):
        yield from _terms(part)


def _parts(node: ast.expr) -> list[ast.expr]:
    """The operands of a node of an allowed form."""
    if isinstance(node, ast.Name):
        return []
    if isinstance(node, ast.BoolOp):
        return node.values
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, _SIGNS):
        return [node.operand]
    if isinstance(node, ast.BinOp) and isinstance(node.op, _ARITHMETIC):
        return [node.left, node.right]
    if isinstance(node, ast.Compare):
        if not any(isinstance(each, ast.Is | ast.IsNot) for each in node.ops):
            return [node.left, *node.comparators]
    elif isinstance(node, ast.Attribute) and member_of(node)[1] in PROPERTIES:
        return [member_of(node)[0]]
    elif isinstance(node, ast.Call) and (operand := _called_on(node)):
        return [operand]
    hint = "A query has columns, constants, comparisons, arithmetic, and, or, not and in."
    if isinstance(node, ast.Call | ast.Attribute):
        known = [*PROPERTIES, *(f"{name}()" for name in METHODS)]
        hint = f"A column has {', '.join(known)}, with constants as arguments."
    elif "None" in ast.unparse(node):
        hint = "Find missing values with .isna() or .notna()."
    raise DataError(f"where: {ast.unparse(node)!r:.80} is not allowed. {hint}")


def _called_on(call: ast.Call) -> ast.expr | None:
    """The operand of an allowed function or method."""
    if isinstance(call.func, ast.Name):
        fits = call.func.id in FUNCTIONS and len(call.args) == 1 and not call.keywords
        return call.args[0] if fits else None
    if not isinstance(call.func, ast.Attribute):
        return None
    owner, name = member_of(call.func)
    count, keywords = METHODS.get(name, (-1, ()))
    fits = len(call.args) == count and all(each.arg in keywords for each in call.keywords)
    given = [*call.args, *(each.value for each in call.keywords)]
    return owner if fits and all(map(is_constant, given)) else None


def _is_scalar(node: ast.expr) -> bool:
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
        number = node.operand
        return isinstance(number, ast.Constant) and type(number.value) in (int, float)
    return isinstance(node, ast.Constant) and isinstance(node.value, int | float | str)
