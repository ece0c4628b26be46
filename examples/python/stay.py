"""A stay's modes and tension, then the best dashpot at three places: stay.py RECORD CABLE.ini"""

import sys
from pathlib import Path

import staymodal


def report(record: Path, cable: Path) -> None:
    result = staymodal.run("analyze", record, "--cable", cable)
    if result["synthetic"]:
        print("Synthetic record")
    for mode in result["modes"]:
        damping = "unknown" if mode["damping_ratio"] is None else f"{mode['damping_ratio']:.4%}"
        print(f"{mode['frequency_hz']:.4f} Hz: damping {damping}")
    if result["tension_n"] is None:
        return
    print(f"tension {result['tension_n'] / 1e3:.0f} kN")

    dashpot = "tmd", "viscous", "--cable", cable, "--tension", result["tension_n"]
    columns = "--columns", "coefficient_ns_m,damping_ratio"
    sweep = staymodal.run("sweep", "--vary", "position=1:3:3", *columns, "--", *dashpot)
    for row in sweep["rows"]:
        size = row["coefficient_ns_m"] / 1e3
        print(f"{size:.0f} kN s/m at {row['position']:g} m adds {row['damping_ratio']:.2%}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("Usage: stay.py RECORD CABLE.ini")
    try:
        report(Path(sys.argv[1]), Path(sys.argv[2]))
    except (staymodal.Failure, OSError) as failure:
        sys.exit(str(failure))
