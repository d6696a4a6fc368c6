"""On what scale a response is compared, and which runs count as failures."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.sources.response import METRIC, Response
from lnsexp.analysis.statistics.model import Floats, Ints, Mask
from lnsexp.analysis.statistics.strata import Runs

_WIDE = 3  # Instances whose values differ by less than this factor are all of one scale.
_NEAR_ZERO = 0.1  # of the median reference value


@dataclass(frozen=True, eq=False)
class Scale:
    response: Response
    losses: Floats  # an entry a run: the response, turned so that lower is better, or NaN
    failed: Mask  # these rank last; other runs with no loss measured nothing, through no fault of theirs
    near_zero: Ints  # instances whose errors are out of all proportion, and so count in ranks but not in means
    shift: float | None  # Ratios are those of the response plus this. None stands for differences.
    binary: bool
    solving: bool  # whether the failures are the runs that did not solve their instance
    anytime: bool = False

    @property
    def ratio(self) -> bool:
        return self.shift is not None

    def at(self, rows: Ints) -> "Scale":
        return dataclasses.replace(self, losses=self.losses[rows], failed=self.failed[rows])

    def results(self, runs: Runs) -> Runs:
        """Those that means are taken over."""
        kept = ~np.isnan(runs.values)
        return runs.take(kept & ~np.isin(runs.instance, self.near_zero) if len(self.near_zero) else kept)

    def scaled(self, losses: Floats) -> Floats:
        """What means are taken of."""
        sign = self.response.sign
        return losses if self.shift is None else sign * np.log(sign * losses + self.shift)

    def unscaled(self, mean: float) -> float:
        """A mean of those, as a value of the response."""
        value = self.response.sign * mean + 0.0
        return value if self.shift is None else max(float(np.exp(value)) - self.shift, 0.0)


def scale_of(data: Dataset) -> Scale:
    if "scale" not in data.memo:
        response, missing = data.response, np.isnan(data.values)
        failed = (missing & ~_excused(data)) | (data.censored & (not response.is_par))
        values = np.where(failed, np.nan, data.values)
        known = values[~np.isnan(values)]
        measured = _is_error(data) or response.effort or response.name == "objective"
        binary = bool(len(known) and np.isin(known, (0, 1)).all()) and not measured
        solving = bool(response.effort and data.solved is not None and (failed != data.solved).all())
        if binary:  # A share is of all the runs.
            values, failed = np.where(failed, float(not response.higher_is_better), values), np.zeros_like(failed)
        shift = None if binary else _shift(data, values)
        losses = response.sign * values
        data.memo["scale"] = Scale(response, losses, failed, _near_zero(data), shift, binary, solving, data.anytime)
    return data.memo["scale"]


def _excused(data: Dataset) -> Mask:
    """A proof of infeasibility has no objective, and a sound run need not record every series and metric."""
    excused = np.zeros(len(data.runs), dtype=bool) if data.solved is None else data.solved.copy()
    if "status" in data.runs and (data.response.recorded or data.response.name.startswith(METRIC)):
        excused |= (data.runs["status"] == "ok").to_numpy(dtype=bool, na_value=False)
    return excused | data.capped


def _is_error(data: Dataset) -> bool:
    return data.response.column == "relative_error" or data.response.to_bound


def _shift(data: Dataset, values: Floats) -> float | None:
    """Times and counts are compared as ratios, and so is whatever is seen to scale with the instance."""
    rows = ~np.isnan(values)
    known = values[rows]
    if _is_error(data) or (data.response.is_par and data.censored.any()) or not known.any() or known.min() < 0:
        return None
    if data.response.effort:
        return 0.0 if known.min() > 0 else float(known[known > 0].min())
    return 0.0 if known.min() > 0 and _grows(known, data.instance_codes[rows]) else None


def _grows(values: Floats, instance: Ints) -> bool:
    """Whether the instances differ in scale, and Box and Cox's likelihood then prefers logarithms."""
    _, instance, sizes = np.unique(instance, return_inverse=True, return_counts=True)
    logs = np.log(values)
    means, log_means = (np.bincount(instance, each) / sizes for each in (values, logs))
    as_logs = np.exp(2 * logs.mean()) * ((logs - log_means[instance]) ** 2).sum()
    return bool(np.ptp(log_means) >= np.log(_WIDE) and as_logs < ((values - means[instance]) ** 2).sum())


def _near_zero(data: Dataset) -> Ints:
    """The few instances whose reference is 0 and is missed, or is so small that their errors dwarf all others."""
    runs, none = data.runs, np.array([], dtype=np.int64)
    if data.response.column not in ("relative_error", "gap", "error") or "best_known" not in runs.select_dtypes(
        "number"
    ):
        return none
    sizes = pd.DataFrame({"reference": runs["best_known"].to_numpy(float), "error": data.values}).abs()
    sizes = sizes.groupby(data.instance_codes).max()
    small = sizes["reference"] <= _NEAR_ZERO * sizes["reference"][sizes["reference"] > 0].median()
    if small.all():
        return none
    limit = np.where(sizes["reference"] == 0, 0, max(2 * sizes["error"][~small].max(), 0.1))
    found = sizes.index[small & (sizes["error"] > limit)].to_numpy()
    return found if 2 * len(found) <= len(sizes) else none
