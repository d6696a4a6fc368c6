"""What `status` and the report say about the code behind a study's runs."""

from lnsexp.phrases import count
from lnsexp.study.folder import Contents
from lnsexp.study.records import UNHEARD


def remarks(everything: Contents, shown: Contents) -> list[str]:
    """`shown` is what is left of `everything` without the earlier versions, unless those were asked for."""
    said = []
    if hidden := len(everything.runs) - len(shown.runs):
        said.append(
            f"The solver has changed, and the runs of its earlier versions are left out ({count(hidden, 'run')}). "
            "--all-versions includes them in the report and the export."
        )
    versions = {shown.origins[cell].version.id for cell in shown.cells}
    edits = [name for sweep in shown.sweeps for _, old, names in sweep.kept if old in versions for name in names]
    if edits:
        said.append(
            f"A change to {', '.join(dict.fromkeys(edits))} was declared harmless with on_change=keep, so runs from "
            "before and after it count as one version."
        )
    if unheard := [run.id for run in shown.runs.values() if run.error == UNHEARD]:
        said.append(
            f"In {count(len(unheard), 'run')}, the solver ended and no line of its output was understood. "
            f"`lnsexp show` gives the output of a run, such as {min(unheard)}."
        )
    return said
