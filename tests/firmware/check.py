"""Builds the firmware, runs it, and holds what it prints against the host and the verifier."""

import json
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import c_library
from recipes import check_rust_recipes
from rows import ROWS
from tools import BOARDS, HERE, OUT, ROOT, cross, emulate, run

# The images that each board runs. Some jobs need more RAM than a micro:bit has, so the emulator adds some.
GROUPS = {"microbit": ["small"], "microbit-64k": ["large"], "mps2-an386": ["all"], "virt": ["all"]}
LARGE_JOBS = {"capacity", "split"}
# The instructions of the loop by which an image gives the scale of its timer.
KNOWN_LOOP = 2_000_000
# With the jobs' interval, a callback is due after about a million instructions of the M0 in `f32`.
LONGEST_PAUSE = 1_500_000
# How far a device's own figures may be from the exact ones, relatively.
TOLERANCE = {"f32": 1e-4, "f64": 1e-9}


@dataclass
class Job:
    input: str
    result: str
    # What the solver found, as the verifier names it.
    figures: dict[str, float]
    memory: int
    stack: int
    instructions: int
    # The most instructions between two calls of the callback.
    pause: int


# For each precision, the jobs by name.
Runs = dict[str, dict[str, Job]]


def build(board: str | None, precision: str, jobs: str, is_silent: bool = False) -> Path:
    flags = ["--cfg", f'job="{jobs}"'] + ["--cfg", "double"] * (precision == "f64") + ["--cfg", "silent"] * is_silent
    if board is None:
        run("cargo", "rustc", "--locked", "--release", "--target-dir", OUT / "host", "--", *flags)
        return OUT / "host/release/minisum-firmware"
    flags += ["-Clink-arg=--defsym=FLASH_BYTES=4M", "-Clink-arg=-Tlink.x", "-L", str(HERE / "boards" / board)]
    # With a folder for each target, Cargo builds them side by side, and each one's libraries once.
    folder = OUT / ("silent" if is_silent else BOARDS[board])
    return cross(BOARDS[board], folder, ["--release"], flags) / "release/minisum-firmware"


def parse(output: str) -> dict[str, Job]:
    head, *parts = output.split("\njob ")
    jobs, scale = {}, KNOWN_LOOP / max(float(head.split()[1]), 1)
    for part in parts:
        pattern = r"(\w+)\n(.*)\nresult ([^\n]*\n)(?:cost (\S+)\n)?memory (\d+)\nstack (\d+)\nticks (\S+)\npause (\S+)"
        found = re.fullmatch(pattern, part, re.DOTALL)
        if not found:
            raise RuntimeError(f"{part.split()[0]} failed: {part[-200:]}")
        name, text, result, cost, memory, stack, *ticks = found.groups()
        figures = {"cost": float(cost)} if cost else json.loads(result)["device"]
        instructions, pause = (round(float(count) * scale) for count in ticks)
        jobs[name] = Job(text, result, figures, int(memory), int(stack), instructions, pause)
    return jobs


def certify(name: str, job: Job, precision: str) -> None:
    """Gives `minisum verify` what the device sent, as it is."""
    result = json.loads(job.result)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "input"), Path(folder, "result.json")]
        files[0].write_text(job.input)
        files[1].write_text(job.result)
        verdict = json.loads(run(ROOT / "target/debug/minisum", "verify", *files, "--json"))
    for key, figure in job.figures.items():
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


def run_on(target: str, is_brief: bool) -> Runs:
    """Pauses are longest on the M0, so only it counts them."""
    is_m0 = target == BOARDS["microbit"]
    images = [(board, group) for board in BOARDS if BOARDS[board] == target for group in GROUPS[board]]
    runs: Runs = {}
    for precision in ["f32"] if is_brief else TOLERANCE:
        counts = is_m0 and precision == "f32"
        for board, group in images:
            jobs = parse(emulate(board, build(board, precision, group), counts))
            runs.setdefault(precision, {}).update(jobs)
            for name, job in jobs.items():
                if counts and job.pause > LONGEST_PAUSE:
                    raise RuntimeError(f"{name} on {target} runs {job.pause:,} instructions without a callback")
    return runs


def compare(target: str, found: Runs, expected: Runs) -> None:
    for precision in found:
        jobs = expected[precision]
        for name, job in jobs.items():
            own = found[precision][name]
            if (own.input, own.result, own.figures) != (job.input, job.result, job.figures):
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


def flash(name: str) -> int:
    """An image that prints nothing, less the job's input."""
    image = build("microbit", "f32", name, is_silent=True)
    whole = sum(map(int, run("arm-none-eabi-size", image).splitlines()[1].split()[:2]))
    inputs = re.findall(r"^\w+ (\w+) [rR] minisum_firmware::\w+::[A-Z]+\b", run("arm-none-eabi-nm", "-SC", image), re.MULTILINE)
    return whole - sum(int(size, 16) for size in inputs)


def table(names: list[str]) -> None:
    def alone(board: str, name: str) -> Job:
        return parse(emulate(board, build(board, "f32", name)))[name]

    print("In f32. All but one column are of the Cortex-M0.\n")
    print("| Job | Effort | Flash | Lent | Peak stack | Longest pause | Instructions, M4F | Instructions, M0 |\n" + "|---" * 8 + "|")
    with ThreadPoolExecutor() as pool:
        for name in names or ROWS:
            size, with_fpu = pool.submit(flash, name), pool.submit(alone, "mps2-an386", name)
            job = alone("microbit-64k" if name in LARGE_JOBS else "microbit", name)
            counts = (f"{count / 1e6:,.1f}M" for count in (job.pause, with_fpu.result().instructions, job.instructions))
            cells = [*ROWS[name], f"{size.result():,}", f"{job.memory:,}", f"{job.stack:,}", *counts]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    try:
        if sys.argv[1:2] == ["--table"]:
            table(sys.argv[2:])
            if not sys.argv[2:]:
                print()
                c_library.table()
        else:
            # This builds the command as the tests do, so that it is not built twice.
            run("cargo", "test", "--locked", "--manifest-path", ROOT / "Cargo.toml", "--workspace", "--no-run")
            is_brief = sys.argv[1:] == ["--brief"]
            with ThreadPoolExecutor() as pool:
                host, c = pool.submit(run_on_host), pool.submit(c_library.check_c, is_brief)
                recipes = pool.submit(check_rust_recipes)
                targets = sorted(set(BOARDS.values()))
                for target, found in zip(targets, pool.map(run_on, targets, [is_brief] * len(targets)), strict=True):
                    compare(target, found, host.result())
                c.result()
                recipes.result()
            check_panic()
    except RuntimeError as error:
        sys.exit(f"error: {error}")
