import pytest

from lnsexp.analysis.report import page


@pytest.fixture
def unrendered(monkeypatch):
    """Figures are built but not turned into files, which is most of a report's cost."""
    monkeypatch.setattr(page, "render", lambda figure: (b"png", b"pdf"))
