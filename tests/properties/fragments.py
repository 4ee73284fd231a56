"""Program text kept as a tree, so that a failing program can be cut down to its cause."""

SIMPLEST = {"goal": "true", "term": "0", "int": "1", "list": "[]", "optional": ""}


class Fragment:
    """Text of some sort. Any fragment of that sort may stand in for it."""

    def __init__(self, sort, template, *parts):
        self.sort, self.template, self.parts = sort, template, list(parts)

    def __str__(self):
        return self.template.format(*self.parts)

    def inner(self):
        for part in self.parts:
            if isinstance(part, Fragment):
                yield part
                yield from part.inner()

    def simpler(self):
        if self.sort in SIMPLEST and str(self) != SIMPLEST[self.sort]:
            yield SIMPLEST[self.sort], []
            if self.sort != "optional":
                yield from [(p.template, p.parts) for p in self.inner() if p.sort == self.sort]


def joined(separator, parts, sort=None):
    return Fragment(sort, separator.join(["{}"] * len(parts)), *parts)


def shrink(root, still_fails):
    """Simplify the tree in place for as long as its text still fails."""
    while _shrink_parts(root, lambda: still_fails(str(root))):
        pass
    return str(root)


def _shrink_parts(fragment, still_fails):
    shrank = False
    before = fragment.template, fragment.parts
    for fragment.template, fragment.parts in list(fragment.simpler()):  # noqa: B020
        if shrank := still_fails():
            break
    else:
        fragment.template, fragment.parts = before
    for part in reversed(fragment.parts):
        if isinstance(part, Fragment):
            shrank |= _shrink_parts(part, still_fails)
    return shrank
