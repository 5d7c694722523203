"""Times Tracelight and its peers in turn, checks that they agree, and prints Markdown tables.

Each side is a process that first prints its versions and results as a line of JSON. Then, for
each number of seconds that it reads, it runs for that long and prints the time of every run.
"""
import argparse
import json
import math
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple, Optional

HERE = Path(__file__).parent
ABSENT = 77
THREAD_COUNTS = (1, 2)
TURN_S = 0.15
# Thread pools spin for a while after their work, and would slow the side whose turn is next.
PAUSE_S = 0.05


class Row(NamedTuple):
    title: str
    work: str
    input: str
    peer: str
    target: Optional[float]
    tolerance: float  # of the largest difference, as a share of the largest value
    turns: int
    samples: int = 1  # in one run
    folder: str = ""  # within that of the inputs


ROWS = {
    "forward": Row("`cwt-net` forward, 360 × 360", "forward", "matrices.npy",
                   "ONNX Runtime", 1.5, 1e-4, 9),
    "long": Row("Correlation matrix, 12 × 10,625", "correlation", "signals-10625.npy",
                "PyWavelets + NumPy", 20, 1e-4, 7),
    "short": Row("Correlation matrix, 12 × 512", "correlation", "signals-512.npy",
                 "PyWavelets + NumPy", 8, 1e-4, 7),
    "training": Row("Training, a sample at batch 15", "training", "matrices.npy",
                    "PyTorch", 3, 2e-3, 9, samples=15),
    "recording": Row("6 min recording with Grad-CAM", "recording", "recording.edf",
                     "PyWavelets + NumPy + PyTorch", 5, 1e-2, 5),
    "ecg-forward": Row("`ecg-net` forward, 2,000 samples", "forward", "batch.npy",
                       "ONNX Runtime", None, 1e-4, 9, folder="ecg-net"),
    "ecg-forward-pytorch": Row("`ecg-net` forward, 2,000 samples", "forward", "batch.npy",
                               "PyTorch", None, 1e-4, 9, folder="ecg-net"),
    "ecg-training": Row("`ecg-net` training, a sample at batch 64", "training", "batch.npy",
                        "PyTorch", None, 2e-3, 9, samples=64, folder="ecg-net"),
    "hybrid-training": Row("`features-hybrid` training, a sample at batch 64", "training",
                           "batch.npy", "PyTorch", 1, 2e-3, 9, samples=64,
                           folder="features-hybrid"),
}
PARTS = [*ROWS, "peak", "memory"]


class Side:
    """A running process. `greeting` is None if its libraries are not installed."""

    def __init__(self, stack: ExitStack, command: list[str], environment: dict[str, str]) -> None:
        self.times_s: list[float] = []
        self.greeting: Optional[dict[str, Any]] = None
        if shutil.which(command[0]):
            self.process = stack.enter_context(subprocess.Popen(
                command, env=os.environ | environment, text=True,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE))
            self.greeting = self.read()

    def read(self) -> Any:
        assert self.process.stdout
        line = self.process.stdout.readline()
        if not line and self.process.wait() != ABSENT:
            sys.exit(f"{self.process.args!r} failed with status {self.process.returncode}")
        return json.loads(line) if line else None

    def take_turn(self) -> None:
        time.sleep(PAUSE_S)
        print(TURN_S, file=self.process.stdin, flush=True)
        self.times_s += self.read()["times_s"]


class Timing(NamedTuple):
    ours_ms: float
    peer_ms: Optional[float] = None
    difference: float = 0
    versions: str = ""


def peer_environment(row: Row, n_threads: int, options: argparse.Namespace) -> dict[str, str]:
    inner_threads = "1" if row.work == "recording" else str(n_threads)
    return {
        # Else glibc hands every large array back to the kernel, and the next one faults in anew.
        "MALLOC_MMAP_THRESHOLD_": str(1 << 30),
        "MALLOC_TRIM_THRESHOLD_": str(1 << 32),
        "MALLOC_TOP_PAD_": str(1 << 26),
        "OMP_NUM_THREADS": inner_threads,
        "OPENBLAS_NUM_THREADS": inner_threads if row.work == "correlation" else "1",
        "NODE_PATH": os.pathsep.join([options.node_modules, os.environ.get("NODE_PATH", "")]),
    }


def difference(ours: list[float], theirs: list[float]) -> float:
    """Infinite if the two cannot be compared, or if there is nothing but zeros to compare."""
    if len(ours) != len(theirs) or not any(theirs) or not math.isfinite(sum(ours + theirs)):
        return math.inf
    return max(abs(a - b) for a, b in zip(ours, theirs)) / max(abs(b) for b in theirs)


def time_row(row: Row, n_threads: int, folder: str, options: argparse.Namespace) -> Timing:
    arguments = [row.work, os.path.join(folder, row.folder), row.input, str(n_threads)]
    peer_command = (["node", str(HERE / "peer-onnxruntime.js")] if row.peer == "ONNX Runtime"
                    else [options.python, str(HERE / "peers.py")])
    with ExitStack() as stack:
        ours = Side(stack, [options.program, "serve"] + arguments, {})
        peer = Side(stack, peer_command + arguments, peer_environment(row, n_threads, options))
        sides = [ours, peer] if peer.greeting else [ours]
        for _ in range(row.turns):
            for side in sides:
                side.take_turn()
    medians_ms = [1000 * statistics.median(side.times_s) / row.samples for side in sides]
    if not (ours.greeting and peer.greeting):
        return Timing(medians_ms[0])
    worst = max(difference(values, peer.greeting["results"][name])
                for name, values in ours.greeting["results"].items())
    return Timing(medians_ms[0], medians_ms[1], worst, peer.greeting["versions"])


def print_cells(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_cells(*titles)
    print_cells(*["---"] * len(titles))


def milliseconds(value: float) -> str:
    return f"{value:,.{3 if value < 0.3 else 2 if value < 10 else 1 if value < 100 else 0}f} ms"


def print_timing(row: Row, n_threads: int, timing: Timing) -> None:
    start = (row.title, n_threads, milliseconds(timing.ours_ms), row.peer)
    target = f"{row.target}×" if row.target else "none"
    if timing.peer_ms is None:
        print_cells(*start, "skipped: not installed", "", target, "")
        return
    ratio = timing.peer_ms / timing.ours_ms
    if row.target:
        target += ", met" if ratio >= row.target else ", missed"
    print_cells(*start, milliseconds(timing.peer_ms), f"**{ratio:.1f}×**", target,
                f"{timing.difference:.0e}")


def ask(program: str, *arguments: str) -> Any:
    return json.loads(subprocess.check_output([program, *arguments]))


def print_peak(program: str, folder: str) -> None:
    figures = ask(program, "peak", "forward", folder, "matrices.npy", "1")
    peak = figures["peak_per_s"]
    print_header("Multiply-adds on one core", "In a forward pass", "A second", "Share of peak")
    print_cells(f"Peak with {figures['isa']}, measured", "", f"{peak / 1e9:.1f} G", "")
    for title, key in (("Executed", "executed"), ("By the definition of convolution", "direct")):
        rate = figures[key] / figures["forward_s"]
        print_cells(title, f"{figures[key] / 1e6:.1f} M", f"{rate / 1e9:.1f} G",
                    f"{rate / peak:.0%}")


def print_memory(program: str, folder: str) -> None:
    print_header("Recording", "Segments", "Peak memory", "Results", "All else")
    for title, name in (("6 min", "recording.edf"), ("60 min", "recording-tenfold.edf")):
        figures = ask(program, "memory", "recording", folder, name, str(max(THREAD_COUNTS)))
        peak, results = figures["peak_bytes"] / 1e6, figures["result_bytes"] / 1e6
        print_cells(title, f"{figures['segments']:.0f}",
                    *(f"{size:.1f} MB" for size in (peak, results, peak - results)))


def processor_name() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else os.uname().machine


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="Tracelight's side")
    parser.add_argument("--node-modules", default="", help="where onnxruntime-node is installed")
    parser.add_argument("--python", default="/usr/bin/python3", help="has the Python peers")
    parser.add_argument("--only", action="extend", nargs="+", choices=PARTS)
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    chosen = options.only or PARTS
    load = os.getloadavg()[0]
    timings: dict[tuple[str, int], Timing] = {}
    with tempfile.TemporaryDirectory(prefix="tracelight-bench-") as folder:
        subprocess.check_call([options.program, "inputs", folder])
        print_header("Work", "Threads", "Tracelight", "Peer", "Peer's time", "Ratio", "Target",
                     "Difference")
        for name in filter(chosen.__contains__, ROWS):
            for n_threads in THREAD_COUNTS:
                timings[name, n_threads] = time_row(ROWS[name], n_threads, folder, options)
                print_timing(ROWS[name], n_threads, timings[name, n_threads])
        if "peak" in chosen:
            print_peak(options.program, folder)
        if "memory" in chosen:
            print_memory(options.program, folder)

    versions = dict.fromkeys(timing.versions for timing in timings.values() if timing.versions)
    print(f"\n{processor_name()}, {os.cpu_count()} processors, load {load:.1f} at the start.\n"
          f"Peers: {', '.join(versions) or 'none'}.")
    for (name, _), timing in timings.items():
        if timing.difference > ROWS[name].tolerance:
            sys.exit(f"{ROWS[name].title}: the results differ by {timing.difference:.1e}")


if __name__ == "__main__":
    main()
