"""Runs clang-tidy on C files, with the system's headers parsed once for each set of options.

Usage: tidy.py BUILD_FOLDER FILE...
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

PRELUDE = Path(__file__).resolve().with_name("tidy-prelude.h")
PRELUDE_SWITCHES = {
    "gio/gio.h": "-DTL_WITH_GIO",
    "json-glib/json-glib.h": "-DTL_WITH_JSON",
    "gtk/gtk.h": "-DTL_WITH_GTK",
    "adwaita.h": "-DTL_WITH_ADWAITA",
}
# Clang touches much fresh memory, and is a sixth faster with fewer page faults.
TUNABLES = "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=67108864"


@cache
def includes(path: Path) -> list[str]:
    return re.findall(r'^#include [<"](.+)[>"]', path.read_text(encoding="utf-8"), re.M)


@dataclass
class Job:
    build: Path
    source: Path
    options: list[str]

    def language(self) -> tuple[str, ...]:
        """The options that change what the compiler makes of a file."""
        return tuple(word for word in self.options
                     if word.startswith(("-D", "-U", "-O", "-f", "-m", "-std=", "-pthread")))

    @cached_property
    def switches(self) -> list[str]:
        """The prelude gets only what the file includes anyway, and so hides no missing include."""
        folders = [self.build / word[2:] for word in self.options if word.startswith("-I")]
        names: set[str] = set()
        waiting = [self.source]
        while waiting:
            path = waiting.pop()
            for name in set(includes(path)) - names:
                names.add(name)
                places = (folder / name for folder in (path.parent, *folders))
                waiting += [place for place in places if place.is_file()][:1]
        return [switch for name, switch in PRELUDE_SWITCHES.items() if name in names]

    def prelude_key(self) -> tuple[str, ...]:
        return (*self.switches, *(word for word in self.language() if not word.startswith("-DTL_")))


def read_jobs(build: Path, sources: set[Path]) -> list[Job]:
    """One for each way in which a file is compiled, however many programs it goes into."""
    known = {}
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        words = shlex.split(entry["command"])
        job = Job(build, (build / entry["file"]).resolve(),
                  [word for word in words[:words.index("-MD")] if word[0] == "-"])
        known[job.source, job.language()] = job
    jobs = [job for job in known.values() if job.source in sources]
    # A file that only another configuration builds is given a neighbour's options.
    for source in sources - {job.source for job in jobs}:
        neighbour = next((job for job in known.values() if job.source.parent == source.parent),
                         None) or sys.exit(f"{source}: nothing in its folder is built")
        jobs.append(Job(build, source, neighbour.options))
    return jobs


def main(build: Path, sources: set[Path]) -> int:
    tidy = Path(shutil.which("clang-tidy") or sys.exit("clang-tidy is not installed")).resolve()
    jobs = read_jobs(build, sources)

    def run(*command: str | Path) -> bool:
        done = subprocess.run(command, cwd=build, env={**os.environ, "GLIBC_TUNABLES": TUNABLES},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        if done.returncode != 0:
            print(done.stdout, flush=True)
        return done.returncode == 0

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        specimens = {job.prelude_key(): job for job in jobs}
        preludes = {key: Path(folder, f"{i}.pch") for i, key in enumerate(specimens)}

        def precompile(job: Job) -> bool:
            options = [word for word in job.options if not word.startswith("-DTL_")]
            return run(tidy.with_name("clang"), *options, *job.switches, "-Xclang",
                       "-setup-static-analyzer", "-x", "c-header", PRELUDE, "-o",
                       preludes[job.prelude_key()])

        def check(job: Job) -> bool:
            return run(tidy, "--quiet", job.source, "--", *job.options, "-include-pch",
                       preludes[job.prelude_key()])

        passed = all(pool.map(precompile, specimens.values())) and all(list(pool.map(check, jobs)))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), {Path(name).resolve() for name in sys.argv[2:]}))
