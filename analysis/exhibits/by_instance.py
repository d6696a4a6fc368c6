"""What the tables with a row an instance share."""

import numpy as np
import pandas as pd

from lnsexp.analysis.sources.dataset import Dataset
from lnsexp.analysis.statistics.model import Mask


def instance_rows(data: Dataset) -> pd.DataFrame:
    """The name and the reference value, by the instance's code."""
    data.require_instance()
    codes, first = np.unique(data.instance_codes, return_index=True)
    frame = pd.DataFrame({"instance": data.runs[data.instance].iloc[first].astype(object).to_numpy()}, index=codes)
    if "best_known" in data.runs:
        frame["reference"] = data.runs["best_known"].iloc[first].to_numpy()
    return frame


def proofs(runs: pd.DataFrame) -> Mask:
    return runs["proved_optimal"].eq(1).to_numpy() if "proved_optimal" in runs else np.zeros(len(runs), dtype=bool)
