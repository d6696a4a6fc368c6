"""Statistics, figures and the report. The names here load on first use, since planning imports this package."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lnsexp.analysis.api import Analysis
    from lnsexp.analysis.errors import NoAnswer
    from lnsexp.analysis.report.build import write_report

__all__ = ["Analysis", "NoAnswer", "write_report"]

_MODULES = {"Analysis": "api", "NoAnswer": "errors", "write_report": "report.build"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)
