"""Builds the native machine, for `pip install` and for `make`.

python build.py [COMPILER FLAGS...]
python build.py --if-possible      # succeeds with no C compiler, or an untested Python, too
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
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

NATIVE = Path(__file__).resolve().parents[1]
MODULE = "picatlite.engine.native._machine"
REASON_FILE = "not_built.txt"  # choice.py reads it
# The C writes into CPython's private layouts. Run the tests on a release before adding it.
TESTED_RELEASES = ("3.11", "3.12", "3.13", "3.14", "3.15")
# A fused multiply and add would round differently from Python.
_UNIX_FLAGS = ["-std=c11", "-O2", "-g0", "-fvisibility=hidden", "-ffp-contract=off"]
# These only add speed, and not every compiler has them. The first two stop GCC from merging the
# jumps that end the opcodes, which the processor predicts better apart.
_OPTIONAL_FLAGS = ["-fno-crossjumping", "-fno-gcse", "-fno-semantic-interposition"]
_CONSTANTS = ["IN_REGISTER", "LAST_USE", "DETERMINISTIC_HEADER", "NONDETERMINISTIC_HEADER"]


class BuildError(Exception):
    """Its message is one line, which `picatlite --version` will show."""


class UnsupportedError(BuildError):
    """The fault is not in the C: this computer cannot build it."""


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


def build(into: Path, extra_flags: Sequence[str] = ()) -> Path:
    """Compile the extension module into a folder, and return its file.

    Or else leave the reason there in REASON_FILE, and raise BuildError.
    """
    reason_file = into / REASON_FILE
    try:
        _check_release()
        built = _compile_or_explain(into, extra_flags)
    except BuildError as problem:
        reason_file.write_text(f"{problem}\n", encoding="utf-8")
        raise
    reason_file.unlink(missing_ok=True)
    return built


def _check_release() -> None:
    release = "{}.{}".format(*sys.version_info)
    if release not in TESTED_RELEASES:
        tested = f"{TESTED_RELEASES[0]} to {TESTED_RELEASES[-1]}"
        raise UnsupportedError(f"it is tested on Python {tested}, and this is {release}")


def _compile_or_explain(into: Path, extra_flags: Sequence[str]) -> Path:
    messages: list[str] = []
    try:
        with _stderr_into(messages):
            return _compile(into, extra_flags)
    except Exception as problem:  # each platform's compiler fails in a way of its own
        if not _has_compiler():
            raise UnsupportedError("there was no C compiler") from problem
        errors = [line.partition("error: ")[2].strip() for line in messages]
        cause = next(filter(None, errors), str(problem).partition("\n")[0])
        raise BuildError(f"the C compiler failed ({cause})") from problem
    finally:
        sys.stderr.writelines(messages)


def _has_compiler() -> bool:
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cl")
    if not shutil.which(command[0]):
        return False
    return subprocess.run([*command, "--version"], capture_output=True).returncode == 0


def _compile(into: Path, extra_flags: Sequence[str]) -> Path:
    from setuptools import Distribution, Extension
    from setuptools.command.build_ext import build_ext

    class WithFlags(build_ext):
        def build_extensions(self) -> None:
            extension.extra_compile_args = [*_flags_for(self.compiler, scratch), *extra_flags]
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


def _flags_for(compiler: Any, scratch: str) -> list[str]:
    """Each optional flag is tried, as a compiler's name says little: on macOS, `gcc` is clang."""
    if compiler.compiler_type == "msvc":
        return ["/std:c11"]
    probe = Path(scratch, "probe.c")
    probe.write_text("typedef int nothing;\n", encoding="utf-8")

    def is_accepted(flag: str) -> bool:
        # Without -Werror, clang accepts some flags only to warn that it ignores them.
        options = ["-Werror", flag, "-c", str(probe), "-o", str(probe.with_suffix(".o"))]
        command = [*compiler.compiler_so, *options]
        return subprocess.run(command, capture_output=True).returncode == 0

    return [*_UNIX_FLAGS, *filter(is_accepted, _OPTIONAL_FLAGS)]


@contextmanager
def _stderr_into(lines: list[str]) -> Iterator[None]:
    """Collect what child processes write, as setuptools reports only their exit status."""
    with tempfile.TemporaryFile("w+", errors="replace") as file:
        usual = os.dup(2)
        os.dup2(file.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(usual, 2)
            os.close(usual)
            file.seek(0)
            lines += file


def main(arguments: list[str]) -> None:
    if arguments == ["--opcode-table"]:
        print(opcode_table(), end="")
        return
    try:
        build(NATIVE, [flag for flag in arguments if flag != "--if-possible"])
    except BuildError as problem:
        if "--if-possible" not in arguments or not isinstance(problem, UnsupportedError):
            sys.exit(f"The native machine was not built: {problem}.")
        print(f"picatlite will run on its Python engine: {problem}.")


if __name__ == "__main__":
    main(sys.argv[1:])
