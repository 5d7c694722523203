"""The benchmark's Python peers: PyWavelets, NumPy, SciPy and PyTorch. bench.py starts them.

Usage: peers.py WORK FOLDER INPUT THREADS
"""
import itertools
import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, NamedTuple

ABSENT = 77

try:
    import numpy as np
    import pywt
    import scipy.fft
    import scipy.signal
    if sys.argv[1] != "correlation":
        import torch
        from peer_networks import as_images, load_network
except ImportError:
    sys.exit(ABSENT)

# As in tl-bench-works.c and the recipe cwt-net.
SCALES = np.arange(1, 31)
LEARNING_RATE = 1e-4
COMPARED_STEPS = 4
RATE_HZ = 128
SEGMENT_SAMPLES = 512
NOTCHES_HZ = (50, 60)
NOTCH_QUALITY = 30


class Work(NamedTuple):
    run: Callable[[], Any]
    results: dict[str, Any]
    versions: str


def correlate(signals: Any) -> Any:
    """All channels in one call and float32 throughout, the fastest way to call these two."""
    rows = pywt.cwt(signals, SCALES, "gaus6", method="fft")[0]
    return np.corrcoef(rows.transpose(1, 0, 2).reshape(-1, signals.shape[1]), dtype=np.float32)


def correlation(folder: Path, signals: Any, n_threads: int) -> Work:
    def run() -> Any:
        with scipy.fft.set_workers(n_threads):
            return correlate(signals)

    versions = f"PyWavelets {pywt.__version__}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    return Work(run, {"matrix": run()}, versions)


def forward(folder: Path, samples: Any, n_threads: int) -> Work:
    torch.set_num_threads(n_threads)
    torch.set_grad_enabled(False)
    sample = as_images(samples[:1])
    network = torch.jit.freeze(torch.jit.trace(load_network(folder).eval(), sample))
    return Work(lambda: network(sample), {"logits": network(sample)},
                f"PyTorch {torch.__version__}")


def training(folder: Path, samples: Any, n_threads: int) -> Work:
    torch.set_num_threads(n_threads)
    network = load_network(folder).train()
    optimiser = torch.optim.Adam(network.parameters(), LEARNING_RATE)
    batch = as_images(samples)
    steps = itertools.count()

    def run() -> float:
        labels = torch.from_numpy((np.arange(len(batch)) + next(steps)) // 4 % 2)
        optimiser.zero_grad(set_to_none=True)
        loss: Any = torch.nn.functional.cross_entropy(network(batch), labels)
        loss.backward()
        optimiser.step()
        return float(loss)

    losses = [run() for _ in range(COMPARED_STEPS)]
    return Work(run, {"losses": losses}, f"PyTorch {torch.__version__}")


def recording(folder: Path, samples: Any, n_threads: int) -> Work:
    """Each thread takes whole segments, which is faster than sharing each among the threads."""
    torch.set_num_threads(1)
    network = load_network(folder).eval().requires_grad_(False)
    cut = max(i for i, layer in enumerate(network) if isinstance(layer, torch.nn.MaxPool2d))
    body, head = network[:cut], network[cut:]
    notches = [scipy.signal.iirnotch(hz, NOTCH_QUALITY, RATE_HZ) for hz in NOTCHES_HZ]
    sections = np.array([np.concatenate(notch) for notch in notches])
    pool = ThreadPoolExecutor(n_threads)

    def explain(segment: Any) -> tuple[Any, Any]:
        centred = (segment - segment.mean(axis=1, keepdims=True)).astype(np.float32)
        maps = body(as_images(correlate(centred))).requires_grad_()
        logits = head(maps)
        gradient = torch.autograd.grad(logits[0, 0], maps)[0]
        heat = (gradient.mean((2, 3), keepdim=True) * maps.detach()).sum(1).relu()
        return logits.detach().numpy(), heat.numpy()

    def run() -> list[tuple[Any, Any]]:
        filtered = scipy.signal.sosfiltfilt(sections, samples.astype(np.float64))
        return list(pool.map(explain, np.hsplit(filtered, samples.shape[1] // SEGMENT_SAMPLES)))

    logits, maps = zip(*run())
    return Work(run, {"logits": logits, "maps": maps}, f"PyTorch {torch.__version__}")


def serve(work: Work) -> None:
    results = {name: np.ravel(values).tolist() for name, values in work.results.items()}
    print(json.dumps({"versions": work.versions, "results": results}), flush=True)
    for request in sys.stdin:
        end_s = time.perf_counter() + float(request)
        times_s: list[float] = []
        while not times_s or time.perf_counter() < end_s:
            start_s = time.perf_counter()
            work.run()
            times_s.append(time.perf_counter() - start_s)
        print(json.dumps({"times_s": times_s}), flush=True)


def main() -> None:
    name, folder, input_name, n_threads = sys.argv[1:]
    make = {"correlation": correlation, "forward": forward, "training": training,
            "recording": recording}[name]
    values = np.load(Path(folder, input_name).with_suffix(".npy"))
    serve(make(Path(folder), values, int(n_threads)))


if __name__ == "__main__":
    main()
