"""An XML file as a tree that knows its line numbers, and that holds nothing but what a grammar names."""

import datetime
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, TypeVar
from xml.parsers import expat

from lnsexp.errors import InputError, suggest
from lnsexp.text import Line, line_at

Grammar: TypeAlias = Mapping[str, "Grammar"]
"""An element's children by name, and its attributes as `@NAME`. One that has no children holds text."""

T = TypeVar("T")


@dataclass
class Element:
    name: str
    line: Line
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    def error(self, cause: str) -> InputError:
        return self.line.error(f"<{self.name}> {cause}")

    def all(self, *path: str) -> list["Element"]:
        """The descendants at the end of a path of names."""
        found = [self]
        for name in path:
            found = [child for parent in found for child in parent.children if child.name == name]
        return found

    def optional(self, name: str) -> "Element | None":
        found = self.all(name)
        if len(found) > 1:
            raise found[1].error(f"is given twice in this <{self.name}>.")
        return found[0] if found else None

    def one(self, name: str) -> "Element":
        if (child := self.optional(name)) is None:
            raise self.error(f"needs a <{name}>.")
        return child

    def attribute(self, name: str) -> "Element":
        """The attribute, which can then be read as an element's text can."""
        if name not in self.attributes:
            raise self.error(f"needs the attribute {name}.")
        return Element(f"{self.name} {name}", self.line, {}, text=self.attributes[name].strip())

    def number(self, maximum: int) -> int:
        return self.line.whole_number(self.text, f"<{self.name}>", minimum=0, maximum=maximum)

    def flag(self) -> bool:
        return self.choice({"true": True, "1": True, "false": False, "0": False}, "value", any_case=True)

    def choice(self, known: Mapping[str, T], what: str, *, any_case: bool = False) -> T:
        """What the text stands for. `what` names the kind of thing in a refusal."""
        text = next((name for name in known if name.lower() == self.text.lower()), "") if any_case else self.text
        if text not in known:
            raise self.error(f"names the unknown {what} {reprlib.repr(self.text)}. {suggest(self.text, known)}")
        return known[text]

    def date(self) -> datetime.date:
        try:
            return datetime.date.fromisoformat(self.text)
        except ValueError:
            raise self.error(f"must be a date such as 2003-01-31, not {reprlib.repr(self.text)}.") from None

    def time(self) -> datetime.time:
        try:
            return datetime.time.fromisoformat(self.text).replace(tzinfo=None)
        except ValueError:
            raise self.error(f"must be a time such as 07:00:00, not {reprlib.repr(self.text)}.") from None


def read_document(path: Path, text: str, grammar: Grammar) -> Element:
    """The root element.

    The parser stops at the first element or attribute that the grammar lacks, so no nesting gets deeper than the
    grammar's. It stops at a document type declaration too, before any entity in it is defined.
    """
    parser = expat.ParserCreate("utf-8")
    blank_lines = line_at(text, len(text) - len(text.lstrip())) - 1
    top = Element("", Line(path, 1, ""), {})
    stack: list[tuple[Element, Grammar, list[str]]] = [(top, grammar, [])]

    def here() -> Line:
        return Line(path, blank_lines + parser.CurrentLineNumber, "")

    def start(name: str, attributes: dict[str, str]) -> None:
        parent, allowed, _ = stack[-1]
        element = Element(name, here(), attributes)
        if name not in allowed:
            place = "as the root element" if parent is top else f"in <{parent.name}>"
            raise element.error(f"is not supported {place}. {_instead(allowed)}")
        for attribute in attributes:
            if f"@{attribute}" not in allowed[name] and attribute.partition(":")[0] not in ("xmlns", "xsi"):
                raise element.error(f"has the attribute {attribute}, which is not supported.")
        parent.children.append(element)
        stack.append((element, allowed[name], []))

    def add_text(piece: str) -> None:
        element, allowed, pieces = stack[-1]
        if piece.strip() and _children(allowed):
            raise here().error(f"the text {reprlib.repr(piece.strip())} is not supported in <{element.name}>.")
        pieces.append(piece)

    def end(name: str) -> None:
        element, _, pieces = stack.pop()
        element.text = "".join(pieces).strip()

    def refuse_declaration(*_: object) -> None:
        raise here().error("<!DOCTYPE> and the entities that it can define are not supported. Remove it.")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, add_text
    parser.StartDoctypeDeclHandler = refuse_declaration
    try:
        parser.Parse(text.strip().encode(), True)
    except expat.ExpatError as error:
        line = Line(path, blank_lines + error.lineno, "")
        raise line.error(f"this XML is damaged or cut short ({expat.ErrorString(error.code)}).") from None
    return top.children[0]


def _children(grammar: Grammar) -> list[str]:
    return [name for name in grammar if not name.startswith("@")]


def _instead(grammar: Grammar) -> str:
    names = ", ".join(f"<{name}>" for name in _children(grammar))
    return f"There lnsexp reads only {names}." if names else "There lnsexp reads only text."
