"""The command's options, exit statuses and streams, and the sessions that its manual shows."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import ENGINE, PICATLITE, ROOT, picatlite

from picatlite import __version__
from picatlite.cli.options import HELP, Options, UsageError

HELLO = "main => println(hello)."
BOTH_MAINS = "main => println(none).\nmain(Args) => writeln([to_atom(Arg) : Arg in Args])."
ENDLESS = "main => foreach (N in 1..10 ** 12) println(N) end."
CLIMB = """import planner.
main => best_plan(0, Plan), println(Plan).
final(2) => true.
action(N, Next, Action, Cost) => Next = N + 1, Action = up, Cost = 1."""
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}

needs_posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def outcome(done):
    return done.returncode, done.stdout, done.stderr


@pytest.fixture
def model(tmp_path):
    def save(source):
        (tmp_path / "model.pi").write_text(source)
        return str(tmp_path / "model.pi")

    return save


def test_version_and_help():
    assert outcome(picatlite("--version")) == (
        0,
        f"picatlite {__version__} ({ENGINE} engine)\n",
        "",
    )
    assert outcome(picatlite("-h", "ignored.pi")) == (0, f"{HELP}\n", "")


def test_the_installed_script_does_what_the_module_does(model):
    script = shutil.which("picatlite", path=Path(sys.executable).parent)
    if script is None:
        pytest.skip("picatlite is not installed beside this Python")
    done = subprocess.run([script, model(HELLO)], capture_output=True, text=True, timeout=60)
    assert outcome(done) == outcome(picatlite(model(HELLO))) == (0, "hello\n", "")


def test_the_suffix_may_be_left_out(model):
    assert outcome(picatlite(model(HELLO).removesuffix(".pi"))) == (0, "hello\n", "")


def test_all_after_the_file_goes_to_main(output):
    assert output(BOTH_MAINS) == "none\n"
    assert output(BOTH_MAINS, arguments=["a b", "--help", "7"]) == "['a b','--help','7']\n"


def test_main_with_a_list_runs_without_arguments(output):
    assert output("main(Args) => println(len(Args)).") == "0\n"


def test_an_option_after_the_file_is_pointed_out(run):
    done = run(HELLO, arguments=["--stats"])
    assert done.returncode == 1
    assert "hint: Put --stats before the file." in done.stderr


def test_a_goal_runs_in_place_of_main(output):
    assert output(f"{HELLO}\ntwice(X) = 2 * X.", "-g", "println(twice(4))") == "8\n"
    assert outcome(picatlite("-g", "member(X, [1, 2]), println(X).")) == (0, "1\n", "")


def test_a_goal_that_fails():
    done = picatlite("-g", "print(a), 1 > 2")
    assert (done.returncode, done.stdout) == (1, "a")
    assert done.stderr.startswith("*** error(failed,goal)\nThis goal failed.\n  <goal>:1:11:")


def test_a_failure_driven_goal_gives_every_answer_and_no_report():
    assert outcome(picatlite("-g", "member(X, [1, 2]), println(X), fail")) == (1, "1\n2\n", "")


def test_an_ignored_heuristic_is_pointed_out_on_every_run(run):
    source = f"{CLIMB}\nheuristic(N, Estimate) => Estimate = 2 - N."
    first, second = run(source), run(source)
    assert outcome(first) == outcome(second) == (0, "[up,up]\n", first.stderr)
    assert "warning: the planner ignores the predicate heuristic/2" in first.stderr


def test_a_heuristic_that_the_model_calls_itself_is_no_slip(output):
    source = CLIMB.replace("Cost = 1", "Cost = 1, heuristic(Next, H), H < current_resource()")
    assert output(f"{source}\nheuristic(N, Estimate) => Estimate = 2 - N.") == "[up,up]\n"


def test_folders_are_searched_in_order(tmp_path, output):
    for folder in ("first", "second"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "place.pi").write_text(f"module place.\nwhere() = {folder}.")
    source = "import place.\nmain => println(where())."
    environment = os.environ | {"PICATPATH": "second"}
    assert output(source, env=environment) == "second\n"
    assert output(source, "-path", "absent;first", env=environment) == "first\n"


def test_log_warns_and_runs_but_check_only_warns(run):
    source = "main => Unused = 1, println(hello)."
    logged, checked = run(source, "-log"), run(source, "--check")
    assert "warning: the variable Unused" in logged.stderr
    assert outcome(logged) == (0, "hello\n", checked.stderr)
    assert (checked.returncode, checked.stdout) == (1, "")
    assert Options(["-l", "model"]).warns
    assert outcome(run(HELLO, "--check")) == (0, "", "")


def test_stack_sizes_are_accepted(output):
    assert output(HELLO, "-s", "1", "-p", "2000000", "-b", "3", "-t", "4") == "hello\n"


def test_a_dump_shows_each_stage_and_runs_nothing(output):
    source = "main => println(twice(read_int())).\ntwice(X) = 2 * X."
    core, wam, python = [output(source, "--dump", stage) for stage in ("core", "wam", "python")]
    assert all("twice" in dump for dump in (core, wam, python))
    assert len({core, wam, python}) == 3
    compile(python, "dump", "exec")


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("--stat m", "unknown option --stat; did you mean --stats?"),
        ("-v", "unknown option -v; did you mean --version?"),
        ("-g", "-g needs a goal"),
        ("-g a -g b", "-g can be given only once; join the goals with a comma"),
        (
            "--graph g.jpg m",
            "--graph needs a file that ends in .dot, .svg, .png or .pdf, not 'g.jpg'",
        ),
        ("--explain", "--explain needs a file or a goal"),
        ("--check --profile m", "--check cannot be used with --profile"),
        ("--stats=yes m", "--stats takes no value"),
        ("--dump m", "--dump needs core, wam, python or native, not 'm'"),
        ("--dump core", "--dump needs a file or a goal"),
        ("--time-limit 0 m", "--time-limit needs a positive number of seconds, not '0'"),
        ("--time-limit nan m", "--time-limit needs a positive number of seconds, not 'nan'"),
        ("--memory-limit lots m", "--memory-limit needs a size such as 500M or 2G, not 'lots'"),
        ("-s big m", "-s needs a whole number, not 'big'"),
        ("--check", "--check needs a file"),
        ("--check -g a m", "--check cannot be used with -g"),
        ("-i m n", "-i takes one file; to load n too, give it another -i"),
        ("p01.pddl", "planning from PDDL files needs a domain file and a problem file"),
    ],
)
def test_a_wrong_command_line_is_explained(words, complaint):
    with pytest.raises(UsageError) as problem:
        Options(words.split())
    assert str(problem.value) == complaint


def test_values_may_be_attached_and_two_dashes_end_the_options():
    options = Options(["--time-limit=1.5", "--memory-limit=2G", "--", "-odd.pi", "-g"])
    assert (options.seconds, options.memory) == (1.5, 2 << 30)
    assert (options.operands[0], options.arguments, options.goal) == ("-odd.pi", ["-g"], None)


@pytest.mark.parametrize(
    ("arguments", "status", "report"),
    [
        (["-g", "halt, fail"], 0, ""),
        (["-g", "throw(ball)"], 1, "*** ball"),
        (["-g", "print("], 1, "<goal>:1:"),
        (["absent"], 1, "absent.pi: error: no such file"),
        (["--nonsense"], 2, "picatlite: unknown option --nonsense"),
        (["--time-limit", "0.5", "-g", "repeat, fail"], 3, "*** Time limit of 0.5 seconds"),
        (["-g", "print(new_array(10 ** 13))"], 4, "*** Out of memory."),
    ],
)
def test_exit_status(arguments, status, report):
    done = picatlite(*arguments, timeout=60)
    assert (done.returncode, done.stdout) == (status, "")
    assert done.stderr.startswith(report)
    assert bool(done.stderr) == bool(report)


DEEP_AND_ENDLESS = """main => println(descend(300000)).
descend(0) = 0 => println(started), flush(), while (true) true end.
descend(N) = 1 + descend(N - 1)."""


@needs_posix
@pytest.mark.parametrize(
    ("source", "place"),
    [(ENDLESS, r"1:\d+: in main/0"), (DEEP_AND_ENDLESS, r"2:\d+: in descend/1")],
    ids=["shallow", "deep"],
)
def test_an_interrupt_names_the_running_goal(model, source, place):
    def heed_interrupts():  # a shell's background job would inherit ignoring them
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*PICATLITE, model(source)]
    with subprocess.Popen(command, text=True, preexec_fn=heed_interrupts, **PIPES) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        _, report = process.communicate(timeout=60)
    assert process.returncode == 130
    assert re.match(rf"\*\*\* Interrupted\.\n  \S*model\.pi:{place}\n", report)


@needs_posix
def test_a_closed_pipe_ends_quietly(model):
    with subprocess.Popen([*PICATLITE, model(ENDLESS)], **PIPES) as process:
        assert process.stdout.readline() == b"1\n"
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_lost_output_is_an_error(model):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*PICATLITE, model(HELLO)], **PIPES | {"stdout": full}, timeout=60)
    assert done.returncode == 1
    assert b"no space left on device" in done.stderr


@needs_posix
def test_colour_is_only_for_a_terminal_that_wants_it(model):
    pexpect = pytest.importorskip("pexpect")
    file = model("main => 1 > 2.")
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    environment["TERM"] = "xterm"

    def on_terminal(**settings):
        shown = pexpect.run(shlex.join([*PICATLITE, file]), env=environment | settings, timeout=60)
        return shown.decode().replace("\r\n", "\n")

    plain, coloured = "\n" + picatlite(file, env=environment).stderr, on_terminal()
    assert "\x1b" not in plain
    assert coloured.startswith("\n\x1b[1;31m*** error(failed,main/0)")
    assert re.sub(r"\x1b\[[\d;]*m", "", coloured) == plain
    assert on_terminal(NO_COLOR="1") == on_terminal(TERM="dumb") == plain


def test_the_manual_lists_every_option():
    manual = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    options = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", HELP)
    assert [option for option in options if not re.search(f"`{option}[ `]", manual)] == []


@pytest.mark.parametrize("page", ["command.md", "errors.md", "limits.md"])
def test_the_sessions_in_the_manual(tmp_path, page):
    """A listing that opens with `% NAME.pi` is that file."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    for source, name in re.findall(r"(?ms)^```\w+\n(% (\w+\.pi)\n.*?)^```$", text):
        (tmp_path / name).write_text(source, encoding="utf-8")
    sessions = re.findall(r"(?ms)^\$ picatlite ([^\n]*)\n(.*?)(?=^\$ |^```$)", text)
    assert sessions
    for words, shown in sessions:
        done = picatlite(*shlex.split(words), cwd=tmp_path, timeout=60)
        assert done.stdout + done.stderr == shown
