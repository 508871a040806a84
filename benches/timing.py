"""What the benchmarks against other parsers share: timing a whole process, and scaling."""

import shutil
import statistics
import subprocess
import tarfile
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Threads, and copies of the input.
SCALING_CASES = [("1", 1), ("1", 10), ("2", 10)]

Command = list[str | Path]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def run(command: Command, lines: list[str], folder: Path, exits: tuple[int, ...] = (0,)) -> Run:
    """Run a command under GNU time, since a child of this process would count this one's memory as its own."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        (scratch / "input").write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
        timed: Command = ["time", "-f", "%M", "-o", scratch / "memory", *command]
        with (scratch / "input").open() as source, (scratch / "output").open("w") as sink:
            started = time.perf_counter()
            code = subprocess.run(timed, stdin=source, stdout=sink, stderr=sink, cwd=folder, check=False).returncode
            seconds = time.perf_counter() - started
        output = (scratch / "output").read_text(encoding="utf-8", errors="replace")
        if code not in exits:
            raise SystemExit(f"{command[0]} ended with {code}:\n{output[-2000:]}")
        return Run(seconds, int((scratch / "memory").read_text().split()[-1]) / 1024, output)


def median_seconds(runs: Iterable[Run]) -> float:
    return statistics.median(result.seconds for result in runs)


def unpack(source: Path, scratch: Path) -> Path:
    """Copy a folder, or unpack an archive of one, into an emptied scratch folder."""
    shutil.rmtree(scratch, ignore_errors=True)
    if source.is_dir():
        return Path(shutil.copytree(source, scratch / source.name))
    with tarfile.open(source) as archive:
        archive.extractall(scratch, filter="data")
    return scratch / source.name.split(".")[0]


def build_tfs() -> Path:
    command = ["cargo", "build", "--release", "--package", "tfs-cli", "--target-dir", str(ROOT / "target")]
    subprocess.run(command, cwd=ROOT, check=True)
    return ROOT / "target/release/tfs"


def report_scaling(native: Command, sentences: list[str], folder: Path, runs: int) -> None:
    def median(results: tuple[Run, ...]) -> Run:
        return sorted(results, key=lambda result: result.seconds)[runs // 2]

    def one_round() -> list[Run]:
        return [run([*native, "--jobs", jobs], sentences * times, folder) for jobs, times in SCALING_CASES]

    once, tenfold, threads = map(median, zip(*(one_round() for _ in range(runs)), strict=True))
    print(f"ten times the input: {tenfold.seconds / once.seconds:.1f} times the time, ", end="")
    print(f"{tenfold.megabytes:.0f} MB against {once.megabytes:.0f} MB")
    print(f"two threads on that: {tenfold.seconds / threads.seconds:.2f} times as fast, {threads.megabytes:.0f} MB")
