"""Runs the viewer's benchmark beside MNE, and prints the tables of docs/performance.md."""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from pathlib import Path


def time_mne_ms(path: Path) -> float:
    """Its lazy open and its read of the first 10 s; NaN if it is not installed."""
    try:
        import mne
    except ImportError:
        return math.nan
    times = []
    for _ in range(11):
        start = time.perf_counter()
        raw = mne.io.read_raw_edf(path, preload=False, verbose="error")
        assert raw.get_data(stop=2560).shape == (32, 2560)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def report(program: str, folder: Path) -> None:
    ours = json.loads(subprocess.check_output([program, str(folder)]))
    day = ours["day_ms"]
    rows = [("First page of the day", day, "of a file a tenth the size", ours["tenth_ms"], 1 / 1.2),
            ("First page of the day", day, "MNE", time_mne_ms(folder / "day.edf"), 1),
            ("Reading, filtering and drawing a page", ours["draw_ms"], "stroking with Cairo",
             ours["cairo_ms"], 10)]
    print("| Work | Time | Beside | Its time | Ratio | Target |\n" + "| --- " * 6 + "|")
    for work, own, peer, other, target in rows:
        verdict = "skipped" if math.isnan(other) else "met" if other / own >= target else "missed"
        print(f"| {work} | {own:.3g} ms | {peer} | {other:.3g} ms | {other / own:.2f}× "
              f"| {target:.2g}×, {verdict} |")
    print("\n| Page | Read in | Peak memory so far |\n| --- | --- | --- |")
    for zoom in ours["zooms"]:
        print(f"| {zoom['page_s']:g} s | {zoom['ms']:.0f} ms | {zoom['peak_mb']:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the 1.6 GB of files")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        report(options.program, options.keep or Path(scratch))


if __name__ == "__main__":
    main()
