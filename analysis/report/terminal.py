"""The chapters as the lines that a command prints."""

from lnsexp.analysis import words
from lnsexp.analysis.report.chapter import Chapter
from lnsexp.analysis.sources.source import Source

_MOST_CONTRADICTIONS = 6


def as_lines(source: Source, chapters: list[Chapter]) -> list[str]:
    lines = [f"Contradiction: {text}" for text in source.contradictions[:_MOST_CONTRADICTIONS]]
    if more := len(source.contradictions[_MOST_CONTRADICTIONS:]):
        lines.append(f"The report lists {words.count(more, 'more contradiction')}.")
    lines += [*source.verdicts, *source.notes]
    for chapter in chapters:
        lines += [f"With {chapter.label}:"] if chapter.label else []
        lines += [chapter.findings.results[0].text, *(finding.brief for finding in chapter.findings.results[1:])]
        lines += [f"Claims: {chapter.tally}."] if chapter.claims else []
        lines += [*chapter.findings.premises, *chapter.findings.warnings]
    return [words.printable(line) for line in [*lines, *source.warnings]]
