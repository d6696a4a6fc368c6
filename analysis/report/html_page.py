"""The chapters as one page, which holds its own style, script and figures."""

import base64
import hashlib
from importlib import resources

import jinja2

from lnsexp.analysis.report.chapter import Chapter
from lnsexp.analysis.sources.source import Source
from lnsexp.version import VERSION


def as_html(source: Source, chapters: list[Chapter], command: str) -> str:
    files = resources.files(__package__)
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    script = "\n".join(files.joinpath(name).read_text("utf-8") for name in ("run_list.js", "enlarge.js"))
    return environment.from_string(files.joinpath("report.html.jinja").read_text("utf-8")).render(
        source=source,
        chapters=chapters,
        command=command,
        version=VERSION,
        style=files.joinpath("report.css").read_text("utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),  # No other script may run.
    )
