"""Builds the C library and its examples by the manual's own commands, and runs them and the tests in C."""

import os
import re
import shlex
import shutil
import struct
import sys
from dataclasses import dataclass
from pathlib import Path

from tools import OUT, ROOT, block, expect, run

FFI = ROOT / "core/ffi"
HEADER = FFI / "include/minisum.h"
MANUAL = ROOT / "docs/c.md"
WORK = OUT / "c"
STRICT = ["-std=c99", "-Os", "-Wall", "-Wextra", "-Werror"]
MOST_FLASH = 40 * 1024
# The instructions of the loop by which measure.c gives the scale of its timer.
KNOWN_LOOP = 2_000_000

# Without rustup's targets, Debian's compiler builds `core` from source.
BUILDS_CORE = "CROSS_RUSTC" in os.environ
CROSS_CARGO = os.environ.get("CROSS_CARGO", "cargo")
CROSS_FLAGS = ["--locked", "--features", "link-check", *(["-Zbuild-std=core"] if BUILDS_CORE else [])]
CROSS_ENV = {"RUSTC": os.environ["CROSS_RUSTC"], "RUSTC_BOOTSTRAP": "1"} if BUILDS_CORE else {}
# The test of the released C programs builds the same library there.
HOST_TARGET_DIR = ROOT / "target/tmp/c"
HOST_FLAGS = ["--locked", "--config", str(ROOT / ".ci/quick.toml")]


@dataclass(frozen=True)
class Platform:
    name: str
    # Rust's name for a board, and QEMU's arguments for one with room for any test.
    target: str = ""
    machine: str = ""
    flags: str = ""

    @property
    def folder(self) -> Path:
        return WORK / (self.target or "host")

    @property
    def library(self) -> Path:
        return self.folder / "libminisum.a"

    @property
    def cargo_archive(self) -> Path:
        return (WORK / "target" / self.target / "firmware" if self.target else HOST_TARGET_DIR / "debug") / "libminisum_ffi.a"

    def tool(self, name: str, *arguments: str | Path) -> str:
        return run(f"arm-none-eabi-{name}" if self.target else name, *arguments)

    def link(self, source: Path, *arguments: str | Path, include: Path = HEADER.parent) -> Path:
        board = ["-nostartfiles", "-Wl,--defsym=FLASH_BYTES=4M,--defsym=RAM_BYTES=64K", f"-T{FFI}/examples/board.ld"]
        image = self.folder / f"{source.stem}.out"
        rest = [*self.flags.split(), *(board if self.target else ["-lm"]), "-Wl,--gc-sections"]
        self.tool("gcc", *STRICT, f"-I{include}", source, *arguments, *rest, "-o", image)
        return image

    def run(self, image: Path) -> str:
        if not self.target:
            return run("timeout", "60", image)
        return run(
            *["qemu-system-arm", "-M", *self.machine.split(), "-display", "none", "-nic", "none", "-icount", "shift=0"],
            *["-chardev", "stdio,id=out", "-semihosting-config", "enable=on,target=native,chardev=out", "-kernel", image],
        )

    def sizes(self, image: Path) -> tuple[int, int]:
        """Flash and static RAM."""
        text, data, bss = map(int, self.tool("size", image).splitlines()[1].split()[:3])
        return text + data, data + bss


HOST = Platform("host")
M0 = Platform(
    "Cortex-M0",
    "thumbv6m-none-eabi",
    "microbit -global nrf51-soc.sram-size=65536 -global nrf51-soc.flash-size=4194304",
    "-mcpu=cortex-m0 -mthumb",
)
M4F = Platform("Cortex-M4F", "thumbv7em-none-eabihf", "mps2-an386", "-mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16")


def follow(platform: Platform, recipe: str) -> str:
    """Runs a recipe in a folder that looks like the checkout, with one build of each library for all."""
    if platform.target:
        cargo = [CROSS_CARGO, "build", "--manifest-path", f"{FFI}/Cargo.toml", "--target-dir", f"{WORK}/target"]
        build = f'shift; command {shlex.join(cargo + CROSS_FLAGS)} --quiet "$@"'
        settings = [f"-DMINISUM_CARGO={shutil.which(CROSS_CARGO)}", f"-DMINISUM_CARGO_FLAGS={';'.join(CROSS_FLAGS)}"]
        settings.append(f"-DMINISUM_TARGET_DIR={WORK}/target")
        links = {"target": WORK / "target"}
    else:
        # An optimised build would take minutes.
        cargo = ["cargo", "build", "--manifest-path", f"{FFI}/Cargo.toml", "--target-dir", str(HOST_TARGET_DIR)]
        build = f"command {shlex.join(cargo + HOST_FLAGS)} --quiet"
        settings = [f"-DMINISUM_CARGO_FLAGS={';'.join(HOST_FLAGS)}", f"-DMINISUM_TARGET_DIR={HOST_TARGET_DIR}"]
        settings.append("-DMINISUM_PROFILE=dev")
        links = {"target/release": HOST_TARGET_DIR / "debug"}
    for name, to in (links | {"core": ROOT / "core"}).items():
        link = platform.folder / name
        link.parent.mkdir(parents=True, exist_ok=True)
        link.unlink(missing_ok=True)
        link.symlink_to(to)
    shutil.rmtree(platform.folder / "build", ignore_errors=True)
    script = f"""
        cd {shlex.quote(str(platform.folder))}
        exec 2>&1
        cargo() {{ {build}; }}
        cmake() {{ if [ "$1" = -S ]; then command cmake "$@" {shlex.join(settings)}; else command cmake "$@"; fi; }}
        qemu-system-arm() {{ timeout 60 qemu-system-arm "$@"; }}
        minisum() {{ {shlex.quote(str(ROOT / "target/debug/minisum"))} "$@"; }}
        {recipe}
    """
    return run("bash", "-euo", "pipefail", "-c", script, env=CROSS_ENV if platform.target else {})


def check_recipes(boards: list[Platform]) -> None:
    print("C on the host:", follow(HOST, block(MANUAL, "On a host")).strip(), flush=True)
    plan = block(MANUAL, "On a Cortex-M0", "text")
    for board in boards:
        printed = follow(board, block(MANUAL, f"On a {board.name}"))
        expect(printed.endswith(plan), f"board.c on the {board.name} printed\n{printed}")
    flash, _ = M0.sizes(M0.folder / "board.elf")
    expect(flash <= MOST_FLASH, f"board.c takes {flash} bytes of flash")
    verdicts = follow(M0, block(MANUAL, "From a board to a verdict"))
    expect(len(re.findall(r"Verified: every claim holds", verdicts)) == 2, f"the encoded results give\n{verdicts}")
    print(f"C on the {' and the '.join(board.name for board in boards)}: the manual's plan, in {flash:,} bytes on the M0; its results verify", flush=True)


def check_cmake(boards: list[Platform]) -> None:
    follow(HOST, "cmake -S core/ffi/examples -B build; cmake --build build; build/example")
    outputs = [follow(M0, block(MANUAL, "With CMake"))]
    if M4F in boards:
        follow(M4F, "cmake -S core/ffi/tests/fetched -B build; cmake --build build")
        outputs.append(M4F.run(M4F.folder / "build/example"))
    for printed in outputs:
        expect(printed.endswith(block(MANUAL, "On a Cortex-M0", "text")), f"with CMake, board.c printed\n{printed}")
    for platform in (HOST, M0):
        check_exports(platform, platform.folder / "build/minisum/libminisum.a")


def functions() -> set[str]:
    return set(re.findall(r"\b(minisum_\w+)\(", re.sub(r"//.*", "", HEADER.read_text())))


def check_exports(platform: Platform, library: Path) -> None:
    exports = set(re.findall(r"^\w+ \w (\S+)$", platform.tool("nm", "--extern-only", "--defined-only", library), re.MULTILINE))
    expect(exports == functions(), f"{library} and the header differ in {sorted(exports ^ functions())}")


def compile_rust(platform: Platform, *arguments: str | Path) -> None:
    target = ["--target", platform.target] if platform.target else []
    run("rustc", "--edition=2024", "--crate-type=staticlib", "-Cpanic=abort", "-O", *target, *arguments)


def check_neighbours(platform: Platform) -> None:
    neighbour = platform.folder / "libneighbour.a"
    compile_rust(platform, FFI / "tests/neighbour/lib.rs", "-o", neighbour)
    # The neighbour's own `memcpy` must not come before the C library's.
    platform.run(platform.link(FFI / "tests/neighbours.c", platform.library, "-lc", neighbour))


def check_layouts(platform: Platform) -> None:
    """Has each compiler lay out its own declaration of every struct."""
    source = "".join(path.read_text() for path in sorted(FFI.glob("src/**/*.rs")))
    declarations = re.findall(r"^(?:#\[.*\n)+pub struct Minisum.*?\{\n(?:.+\n)+?\}", source, re.MULTILINE)
    in_c, in_rust = [], []
    for body, name in re.findall(r"typedef struct \{(.*?)\} (\w+);", re.sub(r"//.*", "", HEADER.read_text()), re.DOTALL):
        own = re.sub(r"_(f32|f64)$", r"<\1>", name)
        in_c += [f"sizeof({name})", f"__alignof__({name})"]
        in_rust += [f"size_of::<{own}>()", f"align_of::<{own}>()"]
        for line in body.split(";")[:-1]:
            field = re.findall(r"(\w+)(?:\)\(|\[|$)", line)[0]
            in_c += [f"offsetof({name}, {field})", f"sizeof((({name} *)0)->{field})"]
            in_rust += [f"offset_of!({own}, {field})", f"size(|it: {own}| it.{field})"]

    c, rust = platform.folder / "layouts.c", platform.folder / "layouts.rs"
    c.write_text(f'#include "{HEADER}"\n__attribute__((section(".layouts"))) const uint32_t LAYOUTS[] = {{{", ".join(in_c)}}};')
    rust.write_text(f"""
        #![no_std]
        use core::{{ffi::*, mem::*}};
        {"".join(declarations)}
        const fn size<S, F>(_: fn(S) -> F) -> usize {{ size_of::<F>() }}
        #[unsafe(no_mangle)]
        #[unsafe(link_section = ".layouts")]
        static LAYOUTS: [u32; {len(in_rust)}] = [{", ".join(f"{item} as u32" for item in in_rust)}];
        #[panic_handler]
        fn panic(_: &core::panic::PanicInfo) -> ! {{ loop {{}} }}
    """)
    platform.tool("gcc", *platform.flags.split(), "-c", c, "-o", f"{c}.o")
    compile_rust(platform, "--emit=obj", rust, "-o", f"{rust}.o")
    numbers = []
    for path in (c, rust):
        platform.tool("objcopy", "-Obinary", "--only-section=.layouts", f"{path}.o", f"{path}.bin")
        numbers.append(struct.iter_unpack("<I", Path(f"{path}.bin").read_bytes()))
    for name, (of_c,), (of_rust,) in zip(in_c, *numbers, strict=True):
        expect(of_c == of_rust, f"on the {platform.name}, {name} is {of_c} in C and {of_rust} in Rust")


def check_programs(platform: Platform) -> None:
    platform.run(platform.link(FFI / "tests/sizes.c", platform.library))
    releases = sorted(ROOT.glob("tests/released/*/c"))
    expect(bool(releases), "there is no released header")
    for release in releases:
        # As released, this links Cargo's own archive.
        platform.run(platform.link(FFI / "tests/old_header.c", platform.cargo_archive, include=release))


def check_texts() -> None:
    statuses = re.findall(r"pub const (\w+): MinisumStatus", (FFI / "src/status.rs").read_text())
    version = re.findall(r'^version = (".*")', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0]
    HOST.run(HOST.link(FFI / "tests/texts.c", HOST.library, f"-DSTATUSES={','.join(statuses)}", f"-DCARGO_VERSION={version}"))


def check_encoders() -> None:
    files = [HOST.folder / "input", HOST.folder / "result.json"]
    for number, suffix in (("float", "f32"), ("double", "f64")):
        image = HOST.link(FFI / "tests/encoders.c", HOST.library, f"-DT={number}", f"-DSUFFIX={suffix}")
        parts = HOST.run(image).split("\f")[:-1]
        expect(bool(parts), "encoders.c printed no job")
        for name, table, result in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            files[0].write_text(table)
            files[1].write_text(result)
            run(ROOT / "target/debug/minisum", "verify", *files)
            has_bound = "quick" not in name and name not in ("roll-out", "region", "solid", "stream")
            expect(('"certificate"' in result) == has_bound, f"{name} in {suffix} gave {result}")


def check_c(is_brief: bool = False) -> None:
    boards = [M0] if is_brief else [M0, M4F]
    check_recipes(boards)
    check_cmake(boards)
    check_texts()
    check_encoders()
    HOST.run(HOST.link(FFI / "tests/areas.c", HOST.library))
    for board in boards:
        # With every function kept, the image links only if none can panic.
        board.link(FFI / "examples/board.c", board.library, *(f"-Wl,--require-defined={name}" for name in functions()))
    for platform in (HOST, *boards):
        check_exports(platform, platform.library)
    for platform in (HOST, M0):
        check_programs(platform)
        # Alone, rustc cannot build `core` from source.
        if platform is HOST or not BUILDS_CORE:
            check_neighbours(platform)
            check_layouts(platform)
    print("C on the host and the M0: symbols, sizes, layouts and the released header hold", flush=True)


def table() -> None:
    print("| `board.c` | Board | Flash | Static RAM | Peak stack | Instructions |\n" + "|---" * 6 + "|")
    for board in (M0, M4F):
        follow(board, block(MANUAL, f"On a {board.name}"))
        for name, flags in {"as it is": [], "with `-DENCODE`": ["-DENCODE"]}.items():
            flash, ram = board.sizes(board.link(FFI / "examples/board.c", board.library, *flags))
            stack, ticks, known = map(int, board.run(board.link(FFI / "tests/measure.c", board.library, *flags)).split()[-3:])
            millions = ticks * KNOWN_LOOP / known / 1e6
            print(f"| {name} | {board.name} | {flash:,} | {ram:,} | {stack:,} | {millions:.2f}M |", flush=True)


if __name__ == "__main__":
    try:
        table() if sys.argv[1:] == ["--table"] else check_c()
    except RuntimeError as error:
        sys.exit(f"error: {error}")
