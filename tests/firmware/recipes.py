"""Follows the manual from an empty Rust project to a verdict, on both Cortex-M boards."""

import os
import shlex
import shutil
import tempfile
from pathlib import Path

from tools import HERE, OUT, ROOT, block, expect, run

MANUAL = ROOT / "docs/firmware.md"


def check_rust_recipes() -> None:
    if "CROSS_RUSTC" in os.environ:
        print("the Rust recipes were skipped, as they need rustup's targets", flush=True)
        return
    with tempfile.TemporaryDirectory() as folder:

        def follow(heading: str, where: Path) -> str:
            script = f"""
                cd {shlex.quote(str(where))}
                qemu-system-arm() {{ timeout 60 qemu-system-arm "$@"; }}
                minisum() {{ {shlex.quote(str(ROOT / "target/debug/minisum"))} "$@"; }}
                {block(MANUAL, heading)}
            """
            return run("bash", "-euo", "pipefail", "-c", script)

        Path(folder, "minisum").symlink_to(ROOT)
        project = Path(folder, "planner")
        follow("From an empty project", Path(folder))
        (project / "src/main.rs").write_text(block(MANUAL, "From an empty project", "rust"))
        # A new release of a dependency must not fail this test.
        shutil.copy(HERE / "Cargo.lock", project)
        (OUT / "planner").mkdir(parents=True, exist_ok=True)
        (project / "target").symlink_to(OUT / "planner")
        start = block(MANUAL, "On a Cortex-M0", "text").partition("…")[0]
        for board in ("Cortex-M0", "Cortex-M4F"):
            printed = follow(f"On a {board}", project)
            expect(printed.startswith(start), f"the Rust recipe on the {board} printed\n{printed}")
            verdict = follow("From a device to a verdict", project)
            expect("no answer costs less than" in verdict, f"its result gives\n{verdict}")
    print("Rust on both Cortex-M boards: the manual's plan, which verifies", flush=True)
