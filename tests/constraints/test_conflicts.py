"""Why a model has no solution. Each model has one slip, on the line that says so."""

import re

import pytest

SLIPS = {
    "a domain that is too small": """
        import cp.
        main =>
            Queens = new_list(6),
            Queens :: 1..5,  % slip
            all_different(Queens),
            all_different([$Queens[I] + I : I in 1..6]),
            all_different([$Queens[I] - I : I in 1..6]),
            solve(Queens).
    """,
    "a wrong clue": """
        import cp.
        main =>
            Row = new_array(4),
            Row :: 1..4,
            Row[1] #= 3,
            Row[2] #= 3,  % slip
            Row[3] #> 1,
            all_different(Row),
            solve(Row).
    """,
    "a bound that propagation has used": """
        import cp.
        main =>
            [Ann, Bob, Cy] :: 1..3,
            Ann #> Bob + 1,  % slip
            Cy #!= 2,
            Bob #> Cy,
            solve([Ann, Bob, Cy]).
    """,
    "a cycle of precedences with no bounds": """
        import sat.
        main =>
            Dig + 2 #=< Pour,
            Pour + 3 #=< Build,
            Build + 1 #=< Paint,
            Build + 1 #=< Dig,  % slip
            solve([Dig, Pour, Build, Paint]).
    """,
    "a sum in a helper": """
        import sat.
        main =>
            Square = new_array(3, 3),
            Square :: 1..9,
            all_different(vars(Square)),
            foreach (I in 1..3)
                line([Square[I, J] : J in 1..3])
            end,
            solve(Square).
        line(Cells) =>
            sum(Cells) #= 16.  % slip
    """,
    "a deadline": """
        import smt.
        main =>
            Starts = new_list(4),
            Starts :: 0..20,
            Lengths = [3, 4, 2, 5],
            serialized(Starts, Lengths),
            Starts[1] #< Starts[2],
            foreach ({S, L} in zip(Starts, Lengths)) S + L #=< 13 end,  % slip
            solve($[min(Starts[4])], Starts).
    """,
    "a real coefficient": """
        import mip.
        main =>
            [Oats, Beans] :: 0.0..100.0,
            Oats + Beans #= 100,
            0.11 * Oats + 0.026 * Beans #>= 18.0,  % slip
            Beans #>= 5,
            solve($[min(Beans)], [Oats, Beans]).
    """,
    "a reversed edge in a tour": """
        import mip.
        main =>
            Next = new_list(5),
            circuit(Next),
            Next[1] #< 3,
            Next[4] #!= 1,
            Next[2] #< 2,  % slip
            solve(Next).
    """,
    "the second of two models": """
        import cp.
        main =>
            [A, B] :: 0..5, A + B #= 7, solve([A, B]),
            [X, Y] :: 0..9,
            X mod 2 #= 0,
            Y mod 2 #= 0,
            X + Y #= 7,  % slip
            solve([X, Y]).
    """,
    "data from a file, and a value that propagation gives": """
        import cp.
        main =>
            Prices = read_file_terms("prices.txt"),
            Index #= 1 + One, One #= 1,
            Count :: 0..9,
            Price = Prices[Index],
            Price * Count #>= 20,
            Count #< 2,  % slip
            solve(Count).
    """,
}


def blamed_lines(report):
    conflict = report.partition("The model has no solution.")[2]
    return [int(line) for line in re.findall(r"model\.pi:(\d+):", conflict)]


@pytest.mark.parametrize("name", SLIPS)
def test_the_slip_is_in_a_minimal_conflict(name, run, tmp_path):
    (tmp_path / "prices.txt").write_text("3. 5.\n")
    source = SLIPS[name]
    done = run(source)
    slip = source[: source.index("% slip")].count("\n") + 1
    assert done.returncode == 1
    assert slip in blamed_lines(done.stderr), done.stderr
    assert len(blamed_lines(done.stderr)) <= 4, done.stderr


@pytest.mark.parametrize(
    "body",
    [
        "X :: 1..3, solve(X), println(X), fail",
        "member(N, [3, 1]), [X, Y] :: 1..N, X #< Y, solve([X, Y]), X > 5",
        "X :: 1..3, (X #> 5 -> true ; true), Y = 1, Y > 2",
    ],
)
def test_other_failures_blame_no_constraint(body, run):
    done = run(f"import cp.\nmain => {body}.")
    assert done.returncode == 1
    assert "error(failed,main/0)" in done.stderr
    assert "no solution" not in done.stderr
