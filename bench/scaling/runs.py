"""Runs the command line, alone or under mpirun, and measures it. Linux only."""
import json
import os
import shlex
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

LOCAL_ONLY = "--host localhost --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo"


@dataclass
class Run:
    result: dict[str, Any]
    wall_seconds: float
    private_bytes: int
    disk_bytes: int


def mpirun(ranks: int) -> list[str]:
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return ["mpirun", "-np", str(ranks), *shlex.split(LOCAL_ONLY), *root]


def private_bytes(process: int) -> int:
    """All that the system cannot drop and read again: anonymous pages, in memory or swapped, and page tables."""
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return 1024 * sum(int(line.split()[1]) for line in lines if line.startswith(("RssAnon:", "RssShmem:", "VmSwap:", "VmPTE:")))


def measure(command: list[str | Path]) -> Run:
    """Samples the memory every 20 ms. A fit that fails or stops short ends the benchmark."""
    with tempfile.TemporaryFile() as output:
        start, peak = time.perf_counter(), 0
        process = subprocess.Popen([*command, "--json"], stdin=subprocess.DEVNULL, stdout=output)
        while not (ending := os.wait4(process.pid, os.WNOHANG))[0]:
            peak = max(peak, private_bytes(process.pid))
            time.sleep(0.02)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(ending[1])
        if process.returncode:
            raise SystemExit(f"Exit code {process.returncode} from: {shlex.join(map(str, command))}")
        output.seek(0)
        return Run(json.load(output), seconds, peak, 512 * ending[2].ru_inblock)


def evict(path: Path) -> None:
    """Drops a file from the page cache, so that a fit starts from the disk."""
    with open(path, "rb") as file:
        os.fsync(file.fileno())
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
