#!/usr/bin/env python3
"""A CSV record's rate and statistics by pandas, as JSON. Usage: info_pandas.py FILE.csv

The file has a comment, a line of names, and then the time and the channels.
"""

import json
import sys

import numpy as np
import pandas as pd  # type: ignore


def main(path: str) -> None:
    table = pd.read_csv(path, skiprows=1, dtype=np.float64, na_filter=False, engine="c")
    time, *channels = (table[name].to_numpy() for name in table.columns)
    result = {
        "samples": len(time),
        "sample_rate_hz": (len(time) - 1) / (time[-1] - time[0]),
        "channels": [
            {"mean": x.mean(), "std": x.std(), "min": x.min(), "max": x.max()} for x in channels
        ],
    }
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
