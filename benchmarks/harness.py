"""Timing a job beside its peer, and measuring what each adds to the process."""

from __future__ import annotations

import ctypes
import gc
import re
import statistics
import time
from pathlib import Path
from typing import Any, Callable

Job = Callable[[], Any]
DATA = Path(__file__).parents[1] / "build" / "bench"


def _status_megabytes(key: str) -> float:
    return int(re.search(rf"{key}:\s+(\d+)", Path("/proc/self/status").read_text(encoding="utf-8"))[1]) / 1024


def first_run(job: Job) -> tuple[Any, float, float]:
    """The result, the peak megabytes that it added, and its seconds."""
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _status_megabytes("VmRSS")
    start = time.perf_counter()
    result = job()
    return result, _status_megabytes("VmHWM") - before, time.perf_counter() - start


def seconds(job: Job) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def compare(name: str, ours: Job, peer: Job, agree: Callable[[Any, Any], None], target: float, rounds: int = 7) -> None:
    """`agree` raises if the answers differ. With no rounds, those checked runs are the ones timed."""
    our_answer, our_memory, our_first = first_run(ours)
    peer_answer, peer_memory, peer_first = first_run(peer)
    agree(our_answer, peer_answer)
    del our_answer, peer_answer
    pairs = [(seconds(ours), seconds(peer)) for _ in range(rounds)] or [(our_first, peer_first)]
    ratio = statistics.median(theirs / mine for mine, theirs in pairs)
    mine, theirs = (statistics.median(side) for side in zip(*pairs))
    figures = f"{mine:.3g} s, {our_memory:.0f} MB; peer {theirs:.3g} s, {peer_memory:.0f} MB: {ratio:.2f}× as fast"
    report(name, figures, f"{target:.3g}×", ratio >= target)


def growth(name: str, small: Job, large: Job, rounds: int = 5) -> None:
    ratio = statistics.median(seconds(large) / seconds(small) for _ in range(rounds))
    report(f"{name}, ten times the input", f"{ratio:.1f}× the time", "11× at most", ratio <= 11)


def memory(name: str, job: Job, limit: float) -> None:
    _, added, elapsed = first_run(job)
    report(name, f"{added:.0f} MB added, {elapsed:.3g} s", f"under {limit:.0f} MB", added < limit)


def report(name: str, figures: str, target: str, met: bool) -> None:
    print(f"| {name} | {figures} | {target} | {'met' if met else 'MISSED'} |", flush=True)
