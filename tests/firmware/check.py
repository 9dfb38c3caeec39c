"""Builds the firmware, runs it, and holds what it prints against the host and the verifier."""

import json
import re
import struct
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

from c_library import check_c
from tools import BOARDS, HERE, OUT, ROOT, cross, emulate, run

# The images that each board runs. Some jobs need more RAM than a micro:bit has, so the emulator adds some.
GROUPS = {"microbit": ["first", "second"], "microbit-64k": ["large"], "mps2-an386": ["all"]}
LARGE_JOBS = {"capacity", "split"}
# The instructions of the loop by which an image gives the scale of its timer.
KNOWN_LOOP = 2_000_000
# How far a device's own figures may be from the exact ones, relatively.
TOLERANCE = {"f32": 1e-4, "f64": 1e-9}


@dataclass
class Job:
    input: str
    result: str
    memory: int
    stack: int
    instructions: int
    # The most instructions between two calls of the callback.
    pause: int


# For each precision, the jobs by name.
Runs = dict[str, dict[str, Job]]


def build(board: str | None, precision: str, jobs: str) -> Path:
    flags = ["--cfg", f'job="{jobs}"'] + (["--cfg", "double"] if precision == "f64" else [])
    if board is None:
        run("cargo", "rustc", "--locked", "--release", "--target-dir", OUT / "host", "--", *flags)
        return OUT / "host/release/minisum-firmware"
    flags += ["-Clink-arg=-Tlink.x", "-L", str(HERE / "boards" / board)]
    # With a folder for each target, Cargo builds them side by side, and each one's libraries once.
    return cross(BOARDS[board], OUT / BOARDS[board], ["--release"], flags) / "release/minisum-firmware"


def decimal(match: re.Match[str]) -> str:
    """A float's bits or a count, as a decimal that reads back as exactly that number."""
    digits = match[2]
    if match[1] == "$":
        return str(int(digits, 16))
    return repr(struct.unpack(">f" if len(digits) == 8 else ">d", bytes.fromhex(digits))[0])


def parse(output: str) -> dict[str, Job]:
    head, *parts = re.sub(r"([#$])([0-9a-f]+)", decimal, output).split("job ")
    jobs, scale = {}, KNOWN_LOOP / max(int(head.split()[1]), 1)
    for part in parts:
        found = re.fullmatch(r"(\w+)\n(.*)\nresult (.*)\nmemory (\d+)\nstack (\d+)\nticks (\d+)\npause (\d+)\n", part, re.DOTALL)
        if not found:
            raise RuntimeError(f"{part.split()[0]} failed: {part[-200:]}")
        jobs[found[1]] = Job(found[2], found[3], int(found[4]), int(found[5]), *(round(int(found[at]) * scale) for at in (6, 7)))
    return jobs


def gather(items: list[tuple[str, int, int, float]]) -> list[object]:
    """The steps of a cover's certificate. A step's lists come before it, an item at a time."""
    steps: list[object] = []
    lists: dict[str, list[object]] = {}
    for name, first, second, value in items:
        verb, _, key = name.partition(" ")
        if key:
            lists.setdefault(key, []).append(first if verb == "add" else [first, value])
            continue
        forms = {
            "needy": {"reduce": [{name: first}]},
            "dominated": {"reduce": [{name: [first, second]}]},
            "implied": {"reduce": [{name: [first, second]}]},
            "cut": {"cuts": [{**lists, "divisor": first}]},
            "forget": {name: [first]},
            "bound": {name: {**lists, "price": value}},
            "branch": {name: first},
            "together": {name: [first, second]},
            "split": lists,
        }
        steps.append(forms.get(name, name))
        lists = {}
    return steps


def grow(items: list[tuple[str, int, int, float]]) -> list[object]:
    """The nodes of a tree under capacities. A node's items come before it."""
    nodes: list[object] = []
    node: dict[str, Any] = {}
    for name, customer, candidate, value in items:
        if name == "multiplier":
            node.setdefault("multipliers", {})[customer] = value
        elif name == "fractional":
            node[name] = True
        elif name in ("close", "open"):
            node.setdefault(name, []).append(candidate)
        else:
            if "multipliers" in node:
                node["multipliers"] = [value for _, value in sorted(node["multipliers"].items())]
            ends = {"leaf": {}, "branch": {"branch": candidate}, "assign": {"branch": candidate, "customer": customer}}
            nodes.append(node | ends[name])
            node = {}
    return nodes


def assign(parts: list[tuple[int, int, float]], is_split: bool) -> list[object]:
    """The assignments of a plan that serves everyone."""
    if not is_split:
        return [site for _, site, _ in parts]
    return [[part[1:] for part in own] for _, own in groupby(parts, key=lambda part: part[0])]


def certify(name: str, job: Job, precision: str) -> None:
    result = json.loads(job.result)
    figures = result.pop("device")
    if "items" in result:
        result["certificate"] = {"steps": gather(result.pop("items"))}
    if "tree" in result:
        result["certificate"] = {"tree": grow(result.pop("tree"))}
        result["assignments"] = assign(result.pop("parts"), "split" in result["options"])
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "input"), Path(folder, "result.json")]
        files[0].write_text(job.input + "\n")
        files[1].write_text(json.dumps(result))
        verdict = json.loads(run(ROOT / "target/debug/minisum", "verify", *files, "--json", "--decimal", "point"))
    for key, figure in figures.items():
        # A proof may be better than the device knows.
        error = figure - verdict[key] if key == "lower_bound" else abs(figure - verdict[key])
        if not error <= TOLERANCE[precision] * verdict["cost"]:
            raise RuntimeError(f"{name} in {precision}: {key} is {verdict[key]}, not {figure}")
    if result["problem"] == "weber" and len(result["sites"]) == 1 and verdict["gap"] > TOLERANCE[precision]:
        raise RuntimeError(f"{name} in {precision}: the site is {verdict['gap']} from optimal")


def run_on_host() -> Runs:
    runs = {precision: parse(run(build(None, precision, "all"))) for precision in TOLERANCE}
    for precision, jobs in runs.items():
        for name, job in jobs.items():
            certify(name, job, precision)
    return runs


def run_on(target: str) -> Runs:
    images = [(board, group) for board in BOARDS if BOARDS[board] == target for group in GROUPS[board]]
    return {
        precision: {
            name: job for board, group in images for name, job in parse(emulate(board, build(board, precision, group))).items()
        }
        for precision in TOLERANCE
    }


def compare(target: str, found: Runs, expected: Runs) -> None:
    for precision, jobs in expected.items():
        for name, job in jobs.items():
            if (found[precision][name].input, found[precision][name].result) != (job.input, job.result):
                raise RuntimeError(f"{name} in {precision} on {target} differs from the host")
        print(f"{target}, {precision}: {len(jobs)} jobs equal the host's, and verify", flush=True)


def check_panic() -> None:
    try:
        build("microbit", "f32", "panic")
    except RuntimeError as error:
        if "a_panic_is_reachable" not in str(error):
            raise
        print("an image that can panic does not link", flush=True)
    else:
        raise RuntimeError("an image that can panic was linked")


def table(precision: str, names: list[str]) -> None:
    def flash(image: Path) -> int:
        """The image, less the test's input and the code that prints."""
        whole = sum(map(int, run("arm-none-eabi-size", image).splitlines()[1].split()[:2]))
        own = re.findall(r"^\w+ (\w+) \w minisum_firmware::(?:print::|watch::|\w+::[A-Z]+\b)", run("arm-none-eabi-nm", "-SC", image), re.MULTILINE)
        return whole - sum(int(size, 16) for size in own)

    print("| Job | Flash | Lent | Peak stack | Longest pause | Instructions, M4F | Instructions, M0 |\n" + "|---" * 7 + "|")
    for name in names or parse(run(build(None, precision, "all"))):
        board = "microbit-64k" if name in LARGE_JOBS else "microbit"
        image = build(board, precision, name)
        job = parse(emulate(board, image))[name]
        with_fpu = parse(emulate("mps2-an386", build("mps2-an386", precision, name)))[name]
        counts = " | ".join(f"{count / 1e6:,.2f}M" for count in (job.pause, with_fpu.instructions, job.instructions))
        print(f"| {name} | {flash(image):,} | {job.memory:,} | {job.stack:,} | {counts} |", flush=True)


if __name__ == "__main__":
    try:
        if sys.argv[1:2] == ["--table"]:
            table("f32", sys.argv[2:])
        else:
            # This builds the command as the tests do, so that it is not built twice.
            run("cargo", "test", "--locked", "--manifest-path", ROOT / "Cargo.toml", "--workspace", "--no-run")
            with ThreadPoolExecutor() as pool:
                host, c = pool.submit(run_on_host), pool.submit(check_c)
                targets = sorted(set(BOARDS.values()))
                for target, found in zip(targets, pool.map(run_on, targets), strict=True):
                    compare(target, found, host.result())
                c.result()
            check_panic()
    except RuntimeError as error:
        sys.exit(f"error: {error}")
