"""The functions on bit vectors, and the widths that unbound results get."""

FUNCTIONS = """
import sat.

main =>
    println([int_to_bv(0), int_to_bv(6), bv_take({1, 0, 1}, 2), bv_drop(6, 1), bv_drop(6, 5)]),
    println(bv_to_int(int_to_bv(2 ** 100 + 1)) - 2 ** 100),
    check_bv(5, main, {1, 0, 1}),
    A = new_bv(3),
    B = new_bv(2),
    bv_add(A, B, C), bv_mul(A, B, D), bv_div(A, B, E), bv_mod(A, B, F), bv_pow(A, B, G),
    bv_and(A, B, H), bv_or(A, B, I), bv_xor(A, B, J), bv_sum([A, B, A], K),
    Results = [C, D, E, F, G, H, I, J, K],
    println([len(Each) : Each in Results]),
    bv_eq(A, 7), bv_eq(B, 3),
    solve(Results),
    println([bv_to_int(Each) : Each in Results]).
"""


def test_functions_and_unbound_results(output):
    assert output(FUNCTIONS).splitlines() == [
        "[{0},{0,1,1},{1,0},{1,1},{}]",
        "1",
        "[4,5,3,2,9,2,3,3,5]",
        "[10,21,2,1,343,3,7,4,17]",
    ]
