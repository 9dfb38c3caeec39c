"""Builds the C library and its examples as the manual says, and runs them."""

import re
from pathlib import Path

from tools import BOARDS, OUT, ROOT, cross, emulate, run


def check_c() -> None:
    ffi = ROOT / "core/ffi"
    flags = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-Os", f"-I{ffi}/include"]
    # The test of the released C programs builds the same library there.
    host = ROOT / "target/tmp/c"
    run("cargo", "build", "--locked", "--manifest-path", ffi / "Cargo.toml", "--target-dir", host, "--config", ROOT / ".ci/quick.toml")
    OUT.mkdir(parents=True, exist_ok=True)
    run("gcc", *flags, ffi / "examples/host.c", host / "debug/libminisum_ffi.a", "-lm", "-o", OUT / "host.out")
    print("C on the host:", run(OUT / "host.out").strip(), flush=True)

    arguments = ["--manifest-path", str(ffi / "Cargo.toml"), "--profile", "firmware", "--features", "link-check"]
    library = cross(BOARDS["microbit"], OUT / "c", arguments, []) / "firmware/libminisum_ffi.a"
    flags += ["-mcpu=cortex-m0", "-mthumb", "-nostartfiles", "-Wl,--gc-sections", f"-T{ffi}/examples/board.ld"]
    link: list[str | Path] = ["arm-none-eabi-gcc", *flags, ffi / "examples/board.c", library, "-o", OUT / "board.elf"]
    # With every function kept, the image links only if none can panic.
    functions = re.findall(r"\b(minisum_\w+)\(", (ffi / "include/minisum.h").read_text())
    run(*link, "-Wl,--defsym=FLASH_BYTES=4M", *(f"-Wl,--require-defined={name}" for name in functions))
    run(*link)
    print(f"C on {BOARDS['microbit']} (microbit):", emulate("microbit", OUT / "board.elf").strip(), flush=True)
