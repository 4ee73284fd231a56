"""Loading, facts, plans, errors and output."""

import contextlib
import io
import pickle

import pytest

from picatlite import Engine, PicatError, Plan, Struct, TimeLimitError

ROADS = """
final(c) => true.
action(From, To, Action, Cost) => road(From, To, Cost), Action = To.
"""


def caught(action, *arguments, **keywords):
    with pytest.raises(PicatError) as raised:
        action(*arguments, **keywords)
    return raised.value


def reached(engine):
    return sorted(answer["Y"] for answer in engine.query("reach(1, Y)"))


def test_sources_add_up_and_a_redefinition_replaces(engine, tmp_path):
    (tmp_path / "a model.pi").write_text("table\nf(X) = g(X).\ng(X) = X + 1.\n")
    engine.consult(tmp_path / "a model.pi")
    assert engine.call("f", 1) == 2
    engine.consult_text("g(X) = same(X) * 10.")
    assert engine.call("f", 1) == 10


def test_modules_are_found_on_the_search_path(tmp_path):
    (tmp_path / "own.pi").write_text("module own.\nplan(X, Y) => Y = X.\n")
    engine = Engine(search_path=[tmp_path])
    engine.consult_text("import own.\nf(X) = Y => plan(X, Y).")
    assert (engine.call("f", 1), engine.query_once("plan(1, Y)")) == (1, {"Y": 1})


def test_call_takes_any_function_name(engine):
    engine.consult_text("'odd \\' name'() = 1.")
    assert [engine.call("odd ' name"), engine.call("+", 1, 2), engine.call("len", [1])] == [1, 3, 1]


def test_hidden_variables_and_inputs_are_not_in_the_answer(engine):
    assert engine.query_once("_Half = N div 2, X = _Half + 1.", N=8) == {"X": 5}


@pytest.mark.parametrize("keyword", ["timeout", "Ls", "X y"])
def test_a_misspelt_keyword_is_refused(engine, keyword):
    with pytest.raises(TypeError, match="neither an option nor a variable"):
        engine.query_once("member(X, L)", **{keyword: 1})


def test_facts_add_up_and_drop_stale_tables(engine):
    engine.add_facts("edge", [], arity=2)
    assert reached(engine) == []
    engine.add_facts("edge", [(1, 2)])
    engine.add_facts("edge", iter([[2, 1]]))
    assert reached(engine) == [1, 2]
    engine.add_facts("edge", ((answer["Y"], 3) for answer in engine.query("reach(1, Y)")))
    engine.consult_text("other => true.")
    assert reached(engine) == [1, 2, 3]


def test_source_text_replaces_added_facts(engine):
    engine.add_facts("edge", [(1, 2)])
    engine.consult_text("edge(1, 5).")
    assert reached(engine) == [5]


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("edge", [(1, 2), (3,)], "row 2 of edge/2: its length is 1"),
        ("edge", [(1, 2), (3, {})], "row 2 of edge/2: a fact cannot hold"),
        ("edge", [(1, 2), (3, None)], "row 2 of edge/2: Picat has no term for None"),
        ("reach", [(1, 2)], "reach/2 is defined"),
        ("member", [(1, 2)], "member/2 is defined"),
    ],
)
def test_bad_facts_add_nothing(engine, name, rows, message):
    engine.add_facts("edge", [], arity=2)
    with pytest.raises((TypeError, ValueError), match=message):
        engine.add_facts(name, rows)
    assert engine.query_once("edge(X, Y)") is None


def test_best_plan_follows_the_facts_and_the_limit(engine):
    engine.consult_text(ROADS)
    engine.add_facts("road", [("a", "c", 4), ("c", "z", 1)])
    assert engine.best_plan("a") == Plan(["c"], 4)
    engine.add_facts("road", [("a", "b", 1), ("b", "c", 1.5)])
    assert engine.best_plan("a") == engine.best_plan("a", 2.5) == Plan(["b", "c"], 2.5)
    assert [engine.best_plan("a", 2.25), engine.best_plan("a", 2), engine.best_plan("z")] == [
        None
    ] * 3
    assert engine.best_plan("c") == Plan([], 0)


def test_an_error_has_its_term_and_place_and_pickles(engine, tmp_path):
    (tmp_path / "m.pi").write_text("f(X) = X =>\n    throw($bad(X)).\n")
    engine.consult(tmp_path / "m.pi")
    raised = caught(engine.call, "f", [1])
    error = pickle.loads(pickle.dumps(raised))
    assert (error.term, error.file) == (Struct("bad", [1]), str(tmp_path / "m.pi"))
    assert (error.line, error.column, str(error)) == (2, 5, str(raised))
    assert "m.pi:2:5" in str(error)
    assert raised.__context__ is None


def test_a_syntax_error_is_located_and_changes_nothing(engine):
    error = caught(engine.consult_text, "same(_) = 0.\nf(X) => X = ).")
    assert (error.term, error.line) == (Struct("error", "syntax_error", "picat"), 2)
    assert "f(X) => X = )." in str(error)
    assert engine.call("same", 1) == 1
    assert caught(engine.query, "X = (").file == "<goal>"


def test_the_other_ways_to_end(engine, tmp_path):
    engine.consult_text("never(_) = 1 => fail.")
    assert str(caught(engine.call, "never", 0).term) == "error(failed,never / 1)"
    assert caught(engine.query_once, "halt").term == Struct("halt", 0)
    assert caught(engine.consult, tmp_path / "no.pi").term.args[0].name == "existence_error"
    assert caught(engine.query_once, "unknown(1)").term.args[0].name == "existence_error"
    assert caught(engine.query_once, "Y = X * 1.5, throw(Y)", X=10**400).term is not None


def test_a_time_limit_cannot_be_caught_and_leaves_the_tables_sound(engine):
    engine.consult_text(
        "edge(X, Y) => (X == 2, get_global_map().has_key(slow) -> spin ; true), X < 3, Y = X + 1."
    )
    goal = "get_global_map().put(slow, 1), catch(reach(1, _), _, true)"
    error = caught(engine.query_once, goal, time_limit=0.05)
    assert type(pickle.loads(pickle.dumps(error))) is TimeLimitError
    engine.query_once("get_global_map().clear()")
    assert reached(engine) == [2, 3]


def test_output_goes_where_it_is_sent(engine):
    redirected, given = io.StringIO(), io.StringIO()
    answers = engine.query("member(X, [1, 2]), print(X)")
    with contextlib.redirect_stdout(redirected):
        engine.query_once("print(a)")
        engine.query_once("print(b)", output=given)
        next(answers)
    list(engine.query("member(X, [3, 4]), print(X)", output=given))
    assert (redirected.getvalue(), given.getvalue()) == ("a1", "b34")


def test_a_file_is_written_when_the_call_returns(engine, tmp_path):
    file = tmp_path / "out.txt"
    stream = engine.query_once("S = open(File, write), print(S, hello)", File=str(file))["S"]
    assert file.read_text() == "hello"
    engine.query_once("close(S)", S=stream)
