"""Builds the native machine, for `pip install` and for `make`.

python build.py [COMPILER FLAGS...]
python build.py --if-possible      # succeeds with no C compiler too
python build.py --opcode-table     # only prints the generated header
"""

from __future__ import annotations

import os
import runpy
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Sequence
from pathlib import Path

NATIVE = Path(__file__).resolve().parents[1]
MODULE = "picatlite.engine.native._machine"
# A fused multiply and add would round differently from Python. Merging the ends of opcodes would
# merge their jumps, which the processor then predicts worse.
_UNIX_FLAGS = ["-std=c11", "-O2", "-g0", "-fvisibility=hidden", "-ffp-contract=off"]
_GCC_FLAGS = ["-fno-crossjumping", "-fno-gcse", "-fno-semantic-interposition"]
_CONSTANTS = ["IN_REGISTER", "LAST_USE", "DETERMINISTIC_HEADER", "NONDETERMINISTIC_HEADER"]


def opcode_table() -> str:
    """The C header that declares what opcodes.py does."""
    declared = runpy.run_path(str(NATIVE / "opcodes.py"))
    opcodes: dict[str, str] = declared["OPCODES"]
    formats = ", ".join(f'"{operands}"' for operands in opcodes.values())
    lines = [
        "// Written by build.py from opcodes.py.",
        f"enum {{ {', '.join(f'OP_{name}' for name in opcodes)}, OPCODE_COUNT }};",
        f"#define FOR_EACH_OPCODE(X) {' '.join(f'X({name})' for name in opcodes)}",
        f"#define OPERAND_FORMATS {formats}",
        f'#define OPCODE_FINGERPRINT "{declared["FINGERPRINT"]}"',
        *(f"#define {name} {declared[name]}" for name in _CONSTANTS),
    ]
    return "\n".join(lines) + "\n"


def has_compiler() -> bool:
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cl")
    if not shutil.which(command[0]):
        return False
    return subprocess.run([*command, "--version"], capture_output=True).returncode == 0


def build(into: Path, extra_flags: Sequence[str] = ()) -> Path:
    """Compile the extension module into a folder, and return its file."""
    from setuptools import Distribution, Extension
    from setuptools.command.build_ext import build_ext

    class WithFlags(build_ext):
        def build_extensions(self) -> None:
            flags = ["/std:c11"] if self.compiler.compiler_type == "msvc" else _UNIX_FLAGS
            command = " ".join(getattr(self.compiler, "compiler_so", []))
            extension.extra_compile_args = [*flags, *(_GCC_FLAGS if "gcc" in command else [])]
            extension.extra_compile_args += extra_flags
            extension.extra_link_args = [f for f in extra_flags if f.startswith("-fsanitize")]
            super().build_extensions()

    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "opcode_table.h").write_text(opcode_table(), encoding="utf-8")
        sources = sorted(map(str, NATIVE.rglob("*.c")))
        extension = Extension(MODULE, sources, include_dirs=[str(NATIVE), scratch])
        command = WithFlags(Distribution({"ext_modules": [extension]}))
        command.build_lib = command.build_temp = scratch
        command.ensure_finalized()
        command.run()
        built = Path(command.get_ext_fullpath(MODULE))
        # A process that has the old file mapped must keep it, so it is replaced and not rewritten.
        draft = Path(shutil.copy(built, into / f"{built.name}.new"))
        return draft.replace(into / built.name)


if __name__ == "__main__":
    if sys.argv[1:] == ["--opcode-table"]:
        print(opcode_table(), end="")
    elif sys.argv[1:] == ["--if-possible"] and not has_compiler():
        print("There is no C compiler, so picatlite will run on its Python engine.")
    else:
        build(NATIVE, [flag for flag in sys.argv[1:] if flag != "--if-possible"])
