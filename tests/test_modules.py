"""Programs of several files: modules, include, the search path, and loading while running."""

import os

import pytest

SHAPES = """module shapes.
area(Side) = square(Side).
show(X) => println([shape, X]).
private
square(X) = X * X.
"""


@pytest.fixture
def save(tmp_path):
    def save_file(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")

    return save_file


def test_an_import_is_called_plainly_qualified_and_by_name(save, output):
    save("shapes.pi", SHAPES)
    source = """import shapes.
    main => show(area(2)), shapes.show(shapes.area(3)), call(shapes.show(map(area, [4]))).
    """
    assert output(source) == "[shape,4]\n[shape,9]\n[shape,[16]]\n"


def test_a_private_definition_is_hidden(save, run):
    save("shapes.pi", SHAPES)
    done = run("import shapes.\nmain => println(square(2)).\n")
    assert (done.returncode, done.stdout) == (1, "")
    assert "existence_error" in done.stderr


def test_a_module_can_qualify_its_own_private_name(save, output):
    save("own.pi", "module own.\nshown = own.abs(-1).\nprivate\nabs(_) = mine.\n")
    assert output("import own.\nmain => print(shown()).") == "mine"


def test_a_call_binds_to_a_default_module_then_its_own_then_the_imports(save, output):
    save("first.pi", "module first.\nabs(_) = first.\nown = first.\nother = first.\n")
    save("second.pi", "module second.\nother = second.\n")
    source = """import second, first.
    own = mine.
    main => println([abs(-1), first.abs(-1), own(), other(), first.other]).
    """
    assert output(source) == "[1,first,mine,second,first]\n"


def test_a_name_held_as_data_finds_the_innermost_module_first(save, output):
    save("outer.pi", "module outer.\nimport inner.\nwho = outer.\n")
    save("inner.pi", "module inner.\nwho = inner.\n")
    source = "import outer.\nwho = mine.\nmain => F = who, println([who(), apply(F)]).\n"
    assert output(source) == "[mine,inner]\n"


@pytest.mark.parametrize(
    ("other", "source", "printed"),
    [
        pytest.param(
            "module other.\nmain => println(other).\n",
            "module model.\nimport other.\nmain => println(model).\n",
            "model\n",
            id="main_is_that_of_the_file_that_is_run",
        ),
        pytest.param(
            "module other.\ndrive => hook(1).\n",
            "import other.\nhook(X) => println(X).\nmain => drive.\n",
            "1\n",
            id="a_module_can_call_the_global_one",
        ),
        pytest.param(
            "import other.\ndouble(X) = 2 * X.\n",
            "import other.\nmain => println(double(2)).\n",
            "4\n",
            id="an_imported_file_need_not_declare_a_module",
        ),
    ],
)
def test_a_program_with_one_import(save, output, other, source, printed):
    save("other.pi", other)
    assert output(source) == printed


def test_modules_can_import_each_other(save, output):
    save("ping.pi", "module ping.\nimport pong.\nping(0) => nl.\nping(N) => print(N), pong(N).\n")
    save("pong.pi", "module pong.\nimport ping.\npong(N) => ping(N - 1).\n")
    assert output("import ping.\nmain => ping(2).\n") == "21\n"


def test_a_module_is_found_through_the_search_path(save, output):
    save("lib/shapes.pi", SHAPES)
    source = "import shapes.\nmain => show(1).\n"
    assert output(source, "-path", "nowhere;lib") == "[shape,1]\n"
    assert output(source, env={**os.environ, "PICATPATH": "lib"}) == "[shape,1]\n"


def test_a_changed_module_is_compiled_again(save, output):
    for version in (1, 2):
        save("about.pi", f"module about.\nversion = {version}.\n")
        assert output("import about.\nmain => println(version()).\n") == f"{version}\n"


def test_include_is_relative_to_the_including_file(save, output):
    save("parts/outer.pi", 'include "inner.pi".\nouter = inner() + 1.\n')
    save("parts/inner.pi", "inner = 1.\n")
    assert output('main => println(outer()).\ninclude "parts/outer.pi".\n') == "2\n"


def test_an_unused_solver_import_is_accepted(output):
    assert output("import cp, sat, mip, smt.\nsolve = 1.\nmain => println(solve()).\n") == "1\n"


@pytest.mark.parametrize(
    ("other", "source", "complaint"),
    [
        ("", "import absent.\n", "model.pi:1:8: error: there is no module named absent"),
        ("module wrong.\n", "import other.\n", "is imported as other, but is not that module"),
        ("", "module util.\n", "util is the name of one of Picat's own modules"),
        ("", 'include "absent.pi".\n', "cannot read absent.pi"),
        ('include "other.pi".\n', 'include "other.pi".\n', "other.pi includes itself"),
        ("", "p(1).\nq(1).\np(2).\n", "model.pi:3:1: error: the rules of p/1 do not stand"),
        ("p(1).\n", 'include "other.pi".\np(2).\n', "p/1 is already defined in other.pi"),
    ],
)
def test_a_faulty_layout_is_refused(save, run, other, source, complaint):
    save("other.pi", other)
    done = run(source + "main => true.\n")
    assert done.returncode == 1
    assert complaint in done.stderr


def test_cl_and_load_add_definitions_while_running(save, output):
    save("shapes.pi", SHAPES)
    save("data.pi", "side(3).\n")
    source = """main =>
        cl("data"), load(shapes), side(S), call(show, apply(area, S)),
        println(loaded_modules().last()).
    """
    assert output(source) == "[shape,9]\nshapes\n"


def test_cl_alone_reads_rules_from_standard_input(output):
    assert output("main => cl, println(typed()).\n", input="typed = 1.\n") == "1\n"


def test_compile_checks_a_file_without_loading_it(save, output, tmp_path):
    save("shapes.pi", SHAPES)
    save("broken.pi", "p => (.\n")
    source = """main =>
        compile(shapes), compile_bp(shapes), not membchk(shapes, loaded_modules()),
        catch(compile(broken), error(Cause, _), println(Cause)).
    """
    assert output(source) == "syntax_error\n"
    assert not list(tmp_path.glob("*.qi"))


def test_loading_a_missing_file_throws(output):
    source = "main => catch(cl(absent), E, println(E)), catch(load(absent), F, println(F)).\n"
    assert output(source).split() == [
        "error(existence_error(absent),cl(absent))",
        "error(existence_error(absent),load(absent))",
    ]


@pytest.mark.parametrize(
    ("arguments", "printed"), [((), "none\n"), (("a", "12", "-x"), "[a,12,-x]\n")]
)
def test_arguments_choose_between_the_two_mains(output, arguments, printed):
    source = "main => println(none).\nmain(Arguments) => println(Arguments).\n"
    assert output(source, arguments=arguments) == printed


def test_a_program_may_define_in_which_picat_reserves(output):
    source = """in(X, List) => println(X = List).
    in(X, Y) = X + Y.
    main => 1 + 1 in [2], foreach (X in 1..2) print(in(X, 1)) end.
    """
    assert output(source) == "2 = [2]\n23"


def test_bp_may_be_imported(output):
    source = "import bp.\nmain => assertz($f(ab)), bp.f(X), call(atom_length, X, N), print(N).\n"
    assert output(source) == "2"


@pytest.mark.parametrize("directive", ["table", "table (+, +, min)", "private", "index (+)"])
def test_a_directive_between_two_rules_has_no_effect_but_a_warning(run, tmp_path, directive):
    (tmp_path / "late.pi").write_text(
        f"module late.\ntwice(0) = 0.\n{directive}\ntwice(N) = 2 * N => print(x).\n"
        "half(N) = N div 2 => print(y)."
    )
    source = "import late.\nmain => println(twice(1) + twice(1) + half(2) + half(2))."
    keyword = directive.split()[0]
    for done in run(source), run(source):
        assert (done.returncode, done.stdout) == (0, "xxyy6\n")
        assert f"late.pi:3:1: warning: `{keyword}` has no effect between two rules" in done.stderr


def test_a_second_table_declaration_leaves_the_first_in_force(run):
    done = run("""
        table (+, min)
        p(_, X) ?=> X = 1.
        table (+, max)
        p(_, X) => X = 2.
        main => p(0, X), print(X).
    """)
    assert done.stdout == "1"
