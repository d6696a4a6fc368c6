"""The text of an expression as steps in postfix order, so that running them needs no recursion.

The grammar is a subset of R's, with `and`, `or`, `not`, `in` and `[lists]` added.
"""

import re
from typing import Any, Literal, NamedTuple

from lnsexp.design.space.operations import FUNCTIONS, NULL, OPERATORS
from lnsexp.errors import InputError, suggest

MAX_LENGTH = 100_000
MAX_DEPTH = 50

_TOKEN = re.compile(
    r"""(?P<blank>\s++|\#[^\n]*+)
    |(?P<number>(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?L?)
    |(?P<text>"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')
    |(?P<name>(?:[^\W\d]|\.)[\w.]*+|`[^`]++`)
    |(?P<sign>%[^%\s]*+%|<-|->|[=!<>]=|&&|\|\||\*\*|.)""",
    re.VERBOSE | re.DOTALL,
)
_CONSTANTS = {"TRUE": True, "FALSE": False, "NA": None, "Inf": float("inf")}
SPARE_CONSTANTS = {"T": True, "F": False, "true": True, "false": False, "True": True, "False": False, "null": NULL}
"""What these names mean where no parameter has them."""

_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SPECIAL, _SEQUENCE, _SIGN, _POWER = range(1, 11)
_BINDING = {
    sign: power
    for power, signs in {
        _OR: ("|", "||", "or"),
        _AND: ("&", "&&", "and"),
        _COMPARISON: ("==", "!=", "<", "<=", ">", ">=", "in", "not in"),
        _SUM: ("+", "-"),
        _PRODUCT: ("*", "/"),
        _SPECIAL: ("%in%", "%%", "%/%"),
        _SEQUENCE: (":",),
        _POWER: ("^", "**"),
    }.items()
    for sign in signs
}
_ADVICE = {
    "=": "write == to compare",
    "<-": "this would assign. To compare with a negative number, put a space after <",
    '"': "this quote is never closed",
    "'": "this quote is never closed",
}


class Step(NamedTuple):
    kind: Literal["constant", "name", "call"]
    value: Any
    operands: int = 0


class _Token(NamedTuple):
    kind: str
    text: str
    place: int


def steps_of(text: str) -> tuple[Step, ...]:
    if len(text) > MAX_LENGTH:
        raise InputError(f"this expression is longer than the limit of {MAX_LENGTH:,} characters.")
    return _Parser(text).whole()


class _Parser:
    """Pratt's method: an operator takes as its right side all that binds more tightly than itself."""

    def __init__(self, text: str) -> None:
        found = (_Token(str(each.lastgroup), each[0], each.start()) for each in _TOKEN.finditer(text))
        self._tokens = [*(token for token in found if token.kind != "blank"), *[_Token("end", "", len(text))] * 2]
        self._at = 0
        self._steps: list[Step] = []

    def whole(self) -> tuple[Step, ...]:
        self._expression(0, 0)
        self._expect("")
        return tuple(self._steps)

    def _expression(self, weaker: int, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise InputError(f"this expression is nested more than {MAX_DEPTH} deep.")
        self._operand(depth + 1)
        compared = False
        while (power := _BINDING.get(sign := self._operator(), 0)) > weaker:
            if compared and power == _COMPARISON:
                raise self._refusal("comparisons cannot be chained. Join two with &")
            compared = power == _COMPARISON
            self._at += len(sign.split())
            self._expression(power - (power == _POWER), depth + 1)
            self._steps.append(Step("call", sign, 2))

    def _operator(self) -> str:
        first, second = self._tokens[self._at : self._at + 2]
        return "not in" if (first.text, second.text) == ("not", "in") else first.text

    def _operand(self, depth: int) -> None:
        token, following = self._tokens[self._at : self._at + 2]
        negates = token.text == "not" and (following.kind in ("name", "number", "text") or following.text in ("(", "!"))
        if negates or token.text in ("!", "-", "+"):
            self._at += 1
            self._expression(_NOT if token.text in ("!", "not") else _SIGN, depth)
            self._steps.append(Step("call", "!" if negates else token.text, 1))
        elif token.text == "(":
            self._at += 1
            self._expression(0, depth)
            self._expect(")")
        elif token.text == "[":
            self._at += 1
            self._call("c", "]", depth)
        elif token.kind == "name" and following.text == "(":
            if token.text not in FUNCTIONS:
                raise InputError(f"the function {token.text[:40]} is not supported. {suggest(token.text, FUNCTIONS)}")
            self._at += 2
            self._call(token.text, ")", depth)
        else:
            self._steps.append(self._atom(token))
            self._at += 1

    def _atom(self, token: _Token) -> Step:
        if token.kind == "number":
            return Step("constant", float(token.text.removesuffix("L")))
        if token.kind == "text":
            return Step("constant", unquoted(token.text))
        if token.kind != "name":
            raise self._refusal("a name, a number or a quoted text was expected")
        if token.text in _CONSTANTS:
            return Step("constant", _CONSTANTS[token.text])
        return Step("name", token.text.strip("`"))

    def _call(self, name: str, closing: str, depth: int) -> None:
        count = 0
        while self._tokens[self._at].text != closing:
            if count:
                self._expect(",", closing)
            self._expression(0, depth)
            count += 1
        self._at += 1
        if count not in (counts := FUNCTIONS[name].counts):
            wanted = f"{counts[0]} or more" if len(counts) > 2 else " or ".join(map(str, counts))
            raise InputError(f"{name}() takes {wanted} argument{'s' * (wanted != '1')}, not {count}.")
        self._steps.append(Step("call", name, count))

    def _expect(self, text: str, other: str = "") -> None:
        if (found := self._tokens[self._at].text) != text:
            if len(found) > 1 and found[0] == "%" and found not in OPERATORS:
                raise self._refusal("this operator is not supported")
            wanted = " or ".join(filter(None, [other, text])) or "an operator or the end"
            raise self._refusal(f"{wanted} was expected")
        self._at += 1

    def _refusal(self, cause: str) -> InputError:
        token = self._tokens[self._at]
        where = "at the end" if token.kind == "end" else f"at {token.text[:30]} (character {token.place + 1})"
        return InputError(f"{where}, {_ADVICE.get(token.text, cause)}.")


def unquoted(text: str) -> str:
    """What stands between a pair of quotes."""

    def escaped(found: re.Match[str]) -> str:
        if found[1] not in "nt\\'\" ":
            raise InputError(f"the escape {found[0]} is not supported. Write a backslash as \\\\.")
        return {"n": "\n", "t": "\t"}.get(found[1], found[1])

    return re.sub(r"(?s)\\(.)", escaped, text[1:-1])


def quoted(value: Any) -> str:
    """A level as an expression would name it."""
    if value is None or isinstance(value, bool | int | float):
        return "null" if value is None else str(value).lower()
    return '"' + re.sub(r'["\\]', r"\\\g<0>", str(value)) + '"'
