"""The prompt as someone at a terminal meets it."""

CTRL_C, CTRL_D, UP = "\x03", "\x04", "\x1b[A"

GRAPH = """
index (+, -)
edge(1, 2). edge(2, 3). edge(3, 1).

table
path(X, Y) ?=> edge(X, Y).
path(X, Y) => path(X, Z), edge(Z, Y), linger.

linger, get_global_map().has_key(stuck) => println(looping), flush, while (true) true end.
linger => true.
"""


def test_a_session_survives_an_error_and_an_interrupt(terminal, tmp_path):
    (tmp_path / "graph.pi").write_text(GRAPH)
    session = terminal()
    assert session.ask('cl("graph")') == "yes"
    session.submit("member(X, [a, b, c])")
    session.until("X = a ?")
    session.press(";\r")
    session.until("X = b ?")
    session.press("\r")
    assert session.until_prompt().strip() == "yes"
    assert "zero_divisor" in session.ask("X = 1 div 0")

    session.submit("get_global_map().put(stuck), catch(path(1, Y), _, true)")
    session.until("looping")
    session.press(CTRL_C)
    assert "Interrupted" in session.until_prompt()
    answer = session.ask("get_global_map().clear(), L = sort(findall(Y, path(1, Y)))")
    assert answer == "L = [1,2,3]\nyes"

    session.submit("member(X, [a, b])")
    session.until("X = a ?")
    session.press(CTRL_C)
    session.until_prompt()
    session.press("half a line" + CTRL_C)
    session.until_prompt()
    assert session.ask("X = 1") == "X = 1\nyes"
    session.press(CTRL_D)
    assert session.exit_status() == 0


def test_editing(terminal, tmp_path):
    (tmp_path / "model.pi").write_text("answer_to_all() = 42.")
    session = terminal()
    session.press('cl("mod\t')
    session.until("el.pi")
    assert session.ask('")') == "yes"
    session.press("X = answer_t\t")
    session.until("o_all")
    session.press("(), Y = to_upperc\t")
    session.until("ase")
    assert session.ask("(a)") == "X = 42\nY = 'A'\nyes"

    assert session.ask("foreach (I in 1..2)\rprintln(I)\rend") == "1\n2\n\nyes"
    assert session.ask(UP) == "1\n2\n\nyes"
    assert "has no `end`" in session.ask("foreach (I in 1..2) println(I)\r")

    session.submit("cl")
    session.until_prompt()
    session.ask("twice(X) = 2 * X.")
    session.press(CTRL_D)
    assert session.until_prompt().split()[-1] == "yes"
    assert session.ask("X = twice(4)") == "X = 8\nyes"


def test_a_paste_runs_line_by_line(terminal):
    session = terminal()
    session.press("\x1b[200~member(X, [1, 2])\n;\n\nL = read_line()\nab\nY = \x1b[201~")
    session.until("X = 2 ?")
    session.until("L = [a,b]")
    session.until_prompt()
    assert session.ask("3") == "Y = 3\nyes"


def test_history_lasts_and_survives_damage(terminal, tmp_path):
    first = terminal()
    first.ask("X = [1,\r2]")
    first.submit("halt")
    assert first.exit_status() == 0
    with open(tmp_path / "state" / "picatlite" / "history", "ab") as history:
        history.write(b'"\xff torn\n7\n')
    second = terminal()
    assert second.ask(UP * 2) == "X = [1,2]\nyes"


def test_colour(terminal):
    session = terminal()
    session.press("X = 12")
    session.until("\x1b[0;33m12")


def test_no_colour_and_no_place_for_history(terminal, tmp_path):
    (tmp_path / "file").write_text("")
    session = terminal(NO_COLOR="1", XDG_STATE_HOME=str(tmp_path / "file"))
    session.press("X = 12 + nothing()\r")
    session.until("^^^")
    assert "existence_error" in session.child.before
    assert "[1;31m" not in session.child.before
    assert ";33m" not in session.child.before


def test_the_tracer_takes_commands_from_the_terminal(terminal):
    session = terminal("-d")
    session.submit("X = len([a]), println(X)")
    session.until("Call: (1) len([a]) ?")
    session.press("\r")
    session.until("Exit: (1) len([a]) = 1 ?")
    session.press("a\r")
    assert session.until_prompt().split() == ["a", "{Trace", "mode}"]
    assert session.ask("notrace") == "yes"
    assert session.ask("X = len([a])") == "X = 1\nyes"
