"""The `os` module: files, directories and the environment."""

from __future__ import annotations

import os

from picatlite.builtins.io.streams import Streams, emit, io_error, name_of, open_file, reason
from picatlite.builtins.registry import ATOM, GROUND, INT, IO, STATE, function, predicate, procedure
from picatlite.engine.errors import Thrown, error, expected, indicator
from picatlite.engine.machine import Machine
from picatlite.engine.terms import Term, Var, make_list
from picatlite.syntax.encodings import from_bytes, to_bytes

_STAT_FIELDS = 11


def _name(path: Term, source: Term) -> str:
    name = name_of(path)
    if name is None:
        raise expected("string", path, source)
    return name


def _path(path: Term, source: Term) -> bytes:
    """A name for the operating system: UTF-8, whatever the locale."""
    return to_bytes(_name(path, source))


def _refusal(problem: OSError | ValueError, primitive: str, *paths: bytes) -> Thrown:
    names = [from_bytes(path) for path in paths]
    note = f"Cannot {primitive.replace('_', ' ')} {' to '.join(names)}: {reason(problem)}."
    return error(["type_args", "permission_error", *names], indicator(primitive, len(paths)), note)


@function("separator() = Char", ATOM, module="os")
def separator() -> Term:
    """The character between the parts of a path."""
    return os.sep


@function("cwd() = Path", GROUND, effect=STATE, module="os")
@function("pwd() = Path", GROUND, effect=STATE, module="os")
def cwd() -> Term:
    """The working directory."""
    try:
        return make_list(from_bytes(os.getcwdb()))
    except OSError as problem:
        raise io_error(problem, "find the working directory", "cwd") from None


@predicate("cd(Path)", effect=IO, module="os")
@predicate("chdir(Path)", effect=IO, module="os")
def cd(path: Term) -> bool:
    """Changes the working directory of the process, or fails."""
    try:
        os.chdir(_path(path, "cd"))
    except (OSError, ValueError):
        return False
    return True


@function("listdir(Path) = Names", GROUND, effect=STATE, module="os")
def listdir(path: Term) -> Term:
    """The names in a directory, sorted, after `.` and `..`."""
    return make_list([make_list(name) for name in [".", "..", *_names_in(path)]])


@procedure("ls", effect=IO, module="os")
@procedure("dir", effect=IO, module="os")
def ls(machine: Machine) -> None:
    """Prints the names in the working directory that do not start with a dot."""
    emit(machine.stdout, "".join([f"{name}\n" for name in _names_in(".") if name[0] != "."]))


def _names_in(path: Term) -> list[str]:
    try:
        return [from_bytes(name) for name in sorted(os.listdir(_path(path, "listdir")))]
    except (OSError, ValueError) as problem:
        note = f"Cannot list {name_of(path)}: {reason(problem)}."
        raise error(["directory_expected", path], "listdir", note) from None


@procedure("mkdir(Path)", effect=IO, module="os")
def mkdir(path: Term) -> None:
    """Makes a directory, whose parent must exist."""
    name = _path(path, "mkdir")
    try:
        os.mkdir(name)
    except (OSError, ValueError) as problem:
        raise _refusal(problem, "make_directory", name) from None


@procedure("rmdir(Path)", effect=IO, module="os")
def rmdir(path: Term) -> None:
    """Deletes an empty directory."""
    if name_of(path) is None:
        raise expected("string", Var(), "rmdir")
    name = _path(path, "rmdir")
    if not os.path.exists(name):
        raise error(["directory_expected", Var()], "rmdir", f"There is no {name_of(path)}.")
    try:
        os.rmdir(name)
    except OSError as problem:
        raise _refusal(problem, "delete_directory", name) from None


@procedure("rm(Path)", effect=IO, module="os")
def rm(path: Term) -> None:
    """Deletes a file."""
    name = _path(path, "rm")
    if not os.path.isfile(name):
        raise expected("file", path, "rm")
    try:
        os.remove(name)
    except OSError as problem:
        raise _refusal(problem, "delete_file", name) from None


@procedure("rename(Old, New)", effect=IO, module="os")
def rename(old: Term, new: Term) -> None:
    """Renames a file or a directory."""
    source = ["rename", old, new]
    names = _path(old, source), _path(new, source)
    try:
        os.replace(*names)
    except (OSError, ValueError) as problem:
        raise _refusal(problem, "rename_file", *names) from None


@procedure("cp(From, To)", effect=IO, module="os")
def cp(machine: Machine, original: Term, copy: Term) -> None:
    """Copies a file."""
    names = _path(original, "cp"), _path(copy, "cp")
    if os.path.isdir(names[0]):
        raise expected("file", original, "cp")
    with open_file(machine, original) as source:
        if os.path.exists(names[1]) and os.path.samefile(*names):
            return
        try:
            with open_file(machine, copy, "w") as target:
                target.writelines(source)
        except OSError as problem:
            raise io_error(problem, f"copy {name_of(original)}", "cp") from None


@predicate("exists(Path)", effect=STATE, module="os")
def exists(path: Term) -> bool:
    """Holds if there is a file or a directory of this name."""
    return os.path.exists(_path(path, "exists"))


@predicate("file_exists(Path)", effect=STATE, module="os")
def file_exists(path: Term) -> bool:
    """Is the same as `exists`."""
    return os.path.exists(_path(path, "file_exists"))


@predicate("file(Path)", effect=STATE, module="os")
def is_file(path: Term) -> bool:
    """Holds for a regular file."""
    return os.path.isfile(_path(path, "file"))


@predicate("directory(Path)", effect=STATE, module="os")
def is_directory(path: Term) -> bool:
    """Holds for a directory."""
    return os.path.isdir(_path(path, "directory"))


@predicate("readable(Path)", effect=STATE, module="os")
def readable(path: Term) -> bool:
    """Holds if this process may read the file."""
    return _allows(_path(path, "readable"), os.R_OK)


@predicate("writable(Path)", effect=STATE, module="os")
def writable(path: Term) -> bool:
    """Holds if this process may write the file."""
    return _allows(_path(path, "writable"), os.W_OK)


@predicate("executable(Path)", effect=STATE, module="os")
def executable(path: Term) -> bool:
    """Holds if this process may run the file."""
    return _allows(_path(path, "executable"), os.X_OK)


def _allows(name: bytes, access: int) -> bool:
    return os.path.exists(name) and os.access(name, access)


@function("size(Path) = Bytes", INT, effect=STATE, module="os")
def size(machine: Machine, path: Term) -> Term:
    """The size of a file; call it as `os.size`, since `basic` has a `size` too."""
    name = _name(path, "size")
    machine.part(Streams).flush_files()
    try:
        return os.path.getsize(to_bytes(name))
    except (OSError, ValueError) as problem:
        status: Term = ["stat", *[Var() for _ in range(_STAT_FIELDS)]]
        raise error(
            ["type_args", "file_does_not_exist", name, status],
            indicator("file_stat", 2),
            f"Cannot find the size of {name}: {reason(problem)}.",
        ) from None


@function("file_base_name(Path) = Name", GROUND, module="os")
def file_base_name(path: Term) -> Term:
    """What follows the last slash or backslash of a path."""
    name = _name(path, "file_base_name")
    return make_list(name[_last_separator(name) + 1 :])


@function("file_directory_name(Path) = Name", GROUND, module="os")
def file_directory_name(path: Term) -> Term:
    """What precedes the last slash or backslash of a path, or `.` if it has none."""
    name = _name(path, "file_directory_name")
    end = _last_separator(name)
    return make_list(name[:end] if end >= 0 else ".")


def _last_separator(name: str) -> int:
    return max(name.rfind("/"), name.rfind("\\"))


@predicate("env_exists(Name)", effect=STATE, module="os")
def env_exists(name: Term) -> bool:
    """Holds if the environment has this variable."""
    return environment_value(_name(name, "env_exists")) is not None


@function("getenv(Name) = String", GROUND, effect=STATE, module="os")
def getenv(name: Term) -> Term:
    """The value of an environment variable."""
    value = environment_value(_name(name, "getenv"))
    if value is None:
        raise error(["existence_error", name], "getenv", f"{name_of(name)} is not set.")
    return make_list(value)


def environment_value(name: str) -> str | None:
    value = os.environ.get(os.fsdecode(to_bytes(name)))
    return None if value is None else from_bytes(os.fsencode(value))
