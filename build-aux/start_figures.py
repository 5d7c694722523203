#!/usr/bin/env python3
"""Prints the figures of "Where integrated gradients start" in docs/explanations.md."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np

CLI = Path(__file__).resolve().parents[1] / "_build/tracelight-cli"
CHILDREN = ["ADHD/v10p", "ADHD/v1p", "Control/v41p", "Control/v107"]
SEGMENTS = slice(0, 72, 12)
N_REMOVED = 8
GRADIENTS = ("--explain", "integrated-gradients")


def dump(*words: str | Path) -> dict[str, np.ndarray]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([CLI, *words, "--dump", folder], check=True, stdout=subprocess.DEVNULL)
        return {path.stem: np.load(path) for path in Path(folder).glob("*.npy")}


def infer(model: Path, inputs: np.ndarray, *options: str) -> dict[str, np.ndarray]:
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, inputs.astype(np.float32))
        return dump("infer", model, file.name, *options)


def by_class(values: np.ndarray) -> str:
    return "; ".join(f"{mean:.1f}" for mean in values.reshape(2, -1).mean(axis=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="features-hybrid, trained on that folder")
    parser.add_argument("data", type=Path, help="the folder adhd-children")
    options = parser.parse_args()
    model = options.model
    dumps = [dump("analyze", options.data / f"{child}.mat", "--preset", "adhd-children",
                  "--model", model, *GRADIENTS) for child in CHILDREN]
    inputs, logits, from_random = (np.concatenate([one[name][SEGMENTS] for one in dumps])
                                   for name in ("input", "logits", "relevance"))
    count = len(inputs)
    occlusion = infer(model, inputs, "--explain", "occlusion")["relevance"].sum(axis=-1)
    noise = np.random.default_rng(0).normal(size=(200, *inputs.shape[1:]))
    for name, starts, maps in [("Zero", 0 * inputs, infer(model, inputs, *GRADIENTS)["relevance"]),
                               ("Random", noise, from_random)]:
        cells = maps.sum(axis=-1).reshape(count, -1)
        likeness = np.median([np.corrcoef(a, b.ravel())[0, 1] for a, b in zip(cells, occlusion)])
        rest = inputs.reshape(*cells.shape, -1).copy()
        rest[np.arange(count)[:, None], np.argsort(-cells)[:, :N_REMOVED]] = 0
        falls = logits - infer(model, rest.reshape(inputs.shape))["logits"]
        print(f"| {name} | {infer(model, starts)['logits'][:, 1].mean():.1f} "
              f"| {by_class(cells.sum(axis=1))} | {likeness:.2f} "
              f"| {falls[np.arange(count), logits.argmax(axis=1)].mean():.1f} |")
    print("The segments' own logits:", by_class(logits.max(axis=1)))


if __name__ == "__main__":
    main()
