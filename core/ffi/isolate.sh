#!/bin/sh
# Makes, from the archive that Cargo builds, one that exports only the functions of minisum.h.
#
#   isolate.sh libminisum_ffi.a libminisum.a [TOOL_PREFIX]
#
# It needs GNU binutils for the target, such as those with the prefix arm-none-eabi-. READELF, LD,
# OBJCOPY and AR name a tool in full.
set -eu
if [ $# -lt 2 ] || [ $# -gt 3 ]; then
    echo "usage: $0 libminisum_ffi.a libminisum.a [TOOL_PREFIX]" >&2
    exit 2
fi
input=$1 output=$2 prefix=${3:-}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# These come from the C toolchain, as every version gives the same bits. Floating point stays private,
# as a toolchain's may round otherwise, or flush small numbers to zero.
shared="memcpy memmove memset memcmp"
for name in memcpy memmove memset memclr; do
    shared="$shared __aeabi_$name __aeabi_${name}4 __aeabi_${name}8"
done
for name in idiv idivmod uidiv uidivmod ldivmod uldivmod lmul llsl llsr lasr; do
    shared="$shared __aeabi_$name"
done

# Under another name, the linker finds no copy of them in the archive.
for name in $shared; do
    echo "--wrap=$name" >>"$scratch/link"
    echo "__wrap_$name $name" >>"$scratch/names"
done

# nm would hand Rust's objects to any LLVM plugin that is installed, which may be too old for them.
"${READELF:-${prefix}readelf}" --wide --symbols "$input" >"$scratch/symbols"
sed -n 's/.* FUNC *GLOBAL .* \(minisum_[a-z0-9_]*\)$/--undefined=\1/p' "$scratch/symbols" >>"$scratch/link"

# Sections stay apart, so that a program's --gc-sections drops what it does not call. Groups are
# dissolved, or the program's linker would merge them with those of another Rust library.
"${LD:-${prefix}ld}" -r --gc-sections --unique --force-group-allocation "@$scratch/link" "$input" -o "$scratch/all.o"

# A board's objects have no note on the stack, and the linker warns of a mixture. Only a host has a heap.
note=--remove-section=.note.GNU-stack
if grep -q ' UND malloc$' "$scratch/symbols"; then note=; fi

# Nothing unwinds through the library, and ARM's tables for that would link the C toolchain's unwinder.
"${OBJCOPY:-${prefix}objcopy}" --wildcard --keep-global-symbol='minisum_*' --redefine-syms="$scratch/names" \
    --remove-section='*.ARM.exidx*' --remove-section='*.ARM.extab*' --strip-unneeded-symbol='__aeabi_unwind_*' \
    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.llvm_addrsig $note \
    "$scratch/all.o" "$scratch/minisum.o"

"${AR:-${prefix}ar}" rcsD "$scratch/minisum.a" "$scratch/minisum.o"
mv "$scratch/minisum.a" "$output"
