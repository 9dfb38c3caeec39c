"""The boards, and how to build for them and emulate them."""

import os
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
OUT = ROOT / "target" / "firmware"
BOARDS = {
    "microbit": "thumbv6m-none-eabi",
    "microbit-64k": "thumbv6m-none-eabi",
    "mps2-an386": "thumbv7em-none-eabihf",
    "virt": "riscv32imc-unknown-none-elf",
}


def run(*command: str | Path, env: dict[str, str] | None = None) -> str:
    env, timeout = os.environ | (env or {}), 300 if str(command[0]).startswith("qemu-") else None
    done = subprocess.run(
        command, stdin=subprocess.DEVNULL, cwd=HERE, env=env, text=True, capture_output=True, timeout=timeout, check=False
    )
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(map(str, command))}\n{done.stdout[-2000:]}{done.stderr}")
    return done.stdout


def cross(target: str, folder: Path, arguments: list[str], rustc_arguments: list[str]) -> Path:
    """Builds for a board, and gives the folder of the result."""
    cargo, env = [os.environ.get("CROSS_CARGO", "cargo"), "rustc"], {}
    if "CROSS_RUSTC" in os.environ:
        linker = next(Path(run("rustc", "--print", "sysroot").strip()).glob("lib/rustlib/*/bin/rust-lld"))
        cargo.append("-Zbuild-std=core")
        env = {"RUSTC": os.environ["CROSS_RUSTC"], "RUSTC_BOOTSTRAP": "1", "RUSTFLAGS": f"-Clinker={linker}"}
    run(*cargo, "--locked", "--target", target, "--target-dir", folder, *arguments, "--", *rustc_arguments, env=env)
    return folder / target


def emulate(board: str, image: Path, counts: bool = True) -> str:
    """Unless it `counts` instructions, which is slower, the board's timer means nothing."""
    clock = ["-icount", "shift=0"] * counts
    if board == "virt":
        return run(
            *["qemu-system-riscv32", "-M", board, "-bios", "none", "-display", "none", "-nic", "none"],
            *[*clock, "-serial", "stdio", "-kernel", str(image)],
        )
    machine = ["microbit", "-global", "nrf51-soc.flash-size=4194304"] if board.startswith("microbit") else [board]
    machine += ["-global", "nrf51-soc.sram-size=65536"] * (board == "microbit-64k")
    return run(
        *["qemu-system-arm", "-M", *machine, "-display", "none", "-nic", "none", *clock, "-kernel", str(image)],
        *["-chardev", "stdio,id=out", "-semihosting-config", "enable=on,target=native,chardev=out"],
    )


def expect(holds: bool, fault: str) -> None:
    if not holds:
        raise RuntimeError(fault)


def block(page: Path, heading: str, language: str = "sh") -> str:
    """The first such block of code under a heading of the manual."""
    return page.read_text().split(f"# {heading}\n")[1].split(f"```{language}\n")[1].split("```")[0]
