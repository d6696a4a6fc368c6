"""A section of the page. Adding a table or a figure to it also writes that item's files."""

import base64
from dataclasses import dataclass, field
from typing import Any

from lnsexp.analysis import words
from lnsexp.analysis.errors import NoAnswer
from lnsexp.analysis.exhibits.canvas import render
from lnsexp.analysis.exhibits.latex import to_latex
from lnsexp.analysis.exhibits.making import make_figure, make_table
from lnsexp.analysis.exhibits.table import Table, published_table
from lnsexp.analysis.items import Exhibit, FigureKind, TableKind
from lnsexp.analysis.kinds import name_of
from lnsexp.analysis.report.folder import Draft
from lnsexp.analysis.report.painting import Files, Painter
from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.study.export import write_csv

_MOST_ROWS = 300  # on the page; the files hold all


def painter() -> Painter:
    return Painter(render)


@dataclass
class Section:
    title: str
    intro: str
    draft: Draft
    prefix: str = ""  # of its files' names
    blocks: list[dict[str, Any]] = field(default_factory=list)

    def add(self, item: Exhibit, data: Dataset, *, folded: bool = False) -> Table | None:
        """Where the runs have no answer, the reason takes the item's place."""
        name = item.name or "-".join([name_of(item), *item.factors])
        self.draft.progress(f"{self.title}: {item.title or name}")
        try:
            if isinstance(item, FigureKind):
                self._add_figure(item, data, name)
                return None
            assert isinstance(item, TableKind)
            table = make_table(item, data)
        except NoAnswer as reason:
            self.add_reason(reason, item.title)
            return None
        self.add_table(table, name, folded=folded)
        if isinstance(item.published, list):
            self.add_table(published_table(table, item.published), f"{name}-published")
        return table

    def add_reason(self, reason: NoAnswer, title: str | None = None) -> None:
        block = {"kind": "reason", "title": title, "text": str(reason)}
        if block not in self.blocks:
            self.blocks.append(block)

    def add_table(self, table: Table, name: str, *, folded: bool = False) -> None:
        stem = self.save_table(table, name)
        rows = table.rows(_MOST_ROWS)
        more = len(table.frame) - len(rows)
        notes = [*table.notes, *([f"The CSV and LaTeX files hold {words.count(more, 'more row')}."] if more else [])]
        self.blocks.append(
            {"kind": "table", "table": table, "rows": rows, "notes": notes, "stem": stem, "folded": folded}
        )

    def save_table(self, table: Table, name: str) -> str:
        stem = self.draft.stem("tables", self.prefix, name)
        write_csv(table.frame, self.draft.path(f"{stem}.csv"))
        self.draft.path(f"{stem}.tex").write_text(to_latex(table), "utf-8")
        return stem

    def _add_figure(self, item: FigureKind, data: Dataset, name: str) -> None:
        picture = make_figure(item, data)
        stem = self.draft.stem("figures", self.prefix, name)
        paths = [self.draft.path(f"{stem}.{suffix}") for suffix in ("png", "pdf")]
        shown = {"title": picture.title, "notes": picture.notes, "stem": stem}

        def deliver(files: Files) -> None:
            for path, content in zip(paths, files, strict=True):
                path.write_bytes(content)
            shown["png"] = base64.b64encode(files[0]).decode()

        self.draft.painter.paint(picture.figure, deliver)
        if not self.blocks or self.blocks[-1]["kind"] != "figures":
            self.blocks.append({"kind": "figures", "figures": []})
        self.blocks[-1]["figures"].append(shown)
