"""Whatever the quick reader of plain terms accepts, it reads as the parser does."""

from properties.seeds import seeded

from picatlite.builtins.io.plain_terms import read_plain_term
from picatlite.builtins.io.term_syntax import read_terms
from picatlite.engine.terms.keys import variant_key
from picatlite.syntax import vocabulary as words

LEAVES = ["0", "7", "007", "-3", "2.5", "-0.0", "a", "b_C1", "X", "Y2", "[]", "f(a)"]
WORDS = [*words.INFIX, *words.PREFIX, *words.BLOCK_OPENERS, *words.BLOCK_DIVIDERS, "include"]
WORDS = sorted([*WORDS, *words.DIRECTIVES, *words.DECLARATIONS])
NOISE = [*"()[]{},.|-+*/ \n\t_e0%'", "1.0e3", "0x1", "é"]


def text(random, depth):
    draw, space = random.random(), random.choice(["", "", " "])
    if depth == 0 or draw < 0.2:
        return random.choice(WORDS if random.random() < 0.05 else LEAVES)
    parts = [text(random, depth - 1) for _ in range(random.randint(1, 3))]
    if draw < 0.6:
        return "".join(
            space + random.choice("+-*/") + random.choice(["", space]) + each for each in parts
        )[len(space) + 1 :]
    form = random.choice(["({})", "[{}]", "{{{}}}", "g({})", random.choice(WORDS) + "({})"])
    return form.format(f",{space}".join(parts))


@seeded(quick=4000, batch=1000)
def test_it_agrees_with_the_parser(random):
    accepted = 0
    for _ in range(1000):
        written = text(random, random.randint(0, 3)) + random.choice(["", "", ".", " .\n"])
        if random.random() < 0.4:
            place = random.randint(0, len(written))
            written = written[:place] + random.choice(NOISE) + written[place:]
        if plain := read_plain_term(written):
            accepted += 1
            [(term, variables)] = read_terms(written, only_first=False)
            assert list(plain[1]) == list(variables), written
            assert repr(variant_key(plain[0])) == repr(variant_key(term)), written
    assert accepted > 300
