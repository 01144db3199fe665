"""Random claim text, and its meaning according to Python itself. Nothing here imports the package."""

import ast
from fractions import Fraction
from functools import lru_cache
from itertools import combinations

import oracle

LET = {
    "g[a]": "f[a] + delta[a]",
    "g[b]": "s[b] - f[b]",
    "share(S, t)": "sum(min(d[a], t) for a in S)",
    "lean(t)": "at(t + theta, s=lambda b: s[b] / 2)",
    "busy": "{a for a in A if 2 * d[a] > C[a]}",
}


class Writer:
    """Writes well-typed text. `scope` maps each bound name to "A", "B", "AB" or "set"."""

    def __init__(self, rng, m, n):
        self.rng, self.m, self.n = rng, m, n

    def pick(self, *options):
        option = self.rng.choice(options)
        return option() if callable(option) else option

    def link(self, side, scope):
        if side == "AB":
            either = [name for name, kind in scope.items() if kind == "AB"]
            return self.pick(*either * 3, self.link("A", scope), self.link("B", scope))
        bound = [name for name, kind in scope.items() if kind == side]
        numbers = range(1, self.m + 1) if side == "A" else range(self.m + 1, self.m + self.n + 1)
        return self.pick(*bound * 4, str(self.rng.choice(numbers)), "m" if side == "A" else "m + n")

    def links(self, side, scope, depth):
        named = [name for name, kind in scope.items() if kind == "set"] + ["busy"] if side == "A" else []
        if depth <= 0:
            return self.pick(side, side, *named)
        name = self.pick("a", "b", "x")
        x, y = (self.links(side, scope, depth - 1) for _ in range(2))
        return self.pick(
            x,
            lambda: f"({x} {self.pick('-', '|', '&')} {y})",
            lambda: (
                f"({x} {self.pick('-', '|', '&')} {{{self.link(side, scope)}, {self.link(side, scope)}}})"
            ),
            lambda: f"{{{name} for {name} in {x} if {self.truth(scope | {name: side}, depth - 1)}}}",
        )

    def generator(self, element, scope, depth, most=2):
        clauses = ""
        for _ in range(self.rng.randint(1, most)):
            kind, name = self.pick("A", "A", "B", "AB", "set"), self.pick("a", "b", "x", "S")
            if clauses and name in scope:
                break  # Python gives all the clauses of a generator one scope
            over = {
                "AB": self.pick("A | B", "{1, 2}"),
                "set": f"subsets({self.links('A', scope, depth - 1)})",
            }.get(kind) or self.links(kind, scope, depth - 1)
            scope = scope | {name: kind}
            clauses += f" for {name} in {over}" + self.pick("", f" if {self.truth(scope, depth - 1)}")
        return element(scope, depth - 1) + clauses

    def change(self, scope, depth):
        name, side = self.pick(("d", "A"), ("s", "B"))
        value = self.pick(lambda: f"lambda x: {self.number(scope | {'x': side}, depth - 1)}", "C", "f", "g")
        return f"{name}={value}" + self.pick("", ", xi=lambda a, b: (a + b) * xi[a,b]")

    def number(self, scope, depth):
        a, b, i = (self.link(side, scope) for side in ("A", "B", "AB"))
        if depth <= 0:
            shifted = [f"d[{name} + 1]" for name, kind in scope.items() if kind == "A"]
            common = f"d[{a}] s[{b}] C[{i}] f[{i}] g[{i}] xi[{a},{b}] pi[{b}] delta[{a}]".replace(" + ", "+")
            return self.pick(*common.split(), *shifted, f"({i})", "theta", "0", "0.1", "2", "n")

        def x():
            return self.number(scope, self.rng.randrange(depth))

        return self.pick(
            lambda: f"({x()} {self.pick(*'+-*/')} {x()})",
            lambda: f"(-{x()}**{self.pick(0, 2, -1)})",
            lambda: self.pick(f"abs({x()})", f"min({x()}, {x()})", f"max({x()}, {x()}, {x()})"),
            lambda: f"({x()} if {self.truth(scope, depth - 1)} else {x()})",
            lambda: f"{self.pick('sum', 'min', 'max')}({self.generator(self.number, scope, depth)})",
            lambda: f"len({self.links(self.pick(*'AB'), scope, depth - 1)})",
            lambda: f"gamma({b}, {self.links('A', scope, depth - 1)})",
            lambda: self.pick(f"share({self.links('A', scope, depth - 1)}, {x()})", f"lean({x()})"),
            lambda: f"at({x()}, {self.change(scope, depth)})",
        )

    def truth(self, scope, depth):
        def relation():
            return self.pick("<", "<=", "==", "!=", ">=", ">")

        def x():
            return self.number(scope, self.rng.randint(0, max(depth, 0)))

        def p():
            return self.truth(scope, depth - 1)

        if depth <= 0:
            return f"{x()} {relation()} {x()}"
        side = self.pick(*"AB")
        return self.pick(
            lambda: f"{x()} {relation()} {x()}" + self.pick("", lambda: f" {relation()} {x()}"),
            lambda: self.pick(f"({p()} and {p()})", f"({p()} or {p()})", f"(not {p()})"),
            lambda: self.pick(f"implies({p()}, {p()})", f"iff({p()}, {p()})", f"({p()} if {p()} else {p()})"),
            lambda: f"{self.pick('all', 'any')}({self.generator(self.truth, scope, depth)})",
            lambda: f"{self.pick('all', 'any')}({self.generator(self.truth, scope, depth)})",
            lambda: f"unique({self.generator(self.truth, scope, depth, most=1)})",
            lambda: (
                f"{self.link('AB', scope)} {self.pick('in', 'not in')} {self.links(side, scope, depth - 1)}"
            ),
            lambda: f"{self.links(side, scope, depth - 1)} {relation()} {self.links(side, scope, depth - 1)}",
            lambda: f"at({p()}, {self.change(scope, depth)})",
        )


class _AsPython(ast.NodeTransformer):
    def visit_Constant(self, node):
        return ast.parse(f"Fraction('{node.value}')", mode="eval").body

    def visit_Subscript(self, node):
        self.generic_visit(node)
        return ast.Call(node.value, getattr(node.slice, "elts", [node.slice]), [])

    def visit_Call(self, node):
        self.generic_visit(node)
        if node.func.id == "implies":
            return ast.BoolOp(ast.Or(), [ast.UnaryOp(ast.Not(), node.args[0]), node.args[1]])
        if node.func.id == "at":
            node.args = [ast.Lambda(ast.parse("lambda: 0", mode="eval").body.args, node.args[0])]
        return node


class _Names(dict):
    """Python's globals, looked up at the junction that the innermost `at` speaks of."""

    def __init__(self, d, s, C, xi):
        m, n = self.m, self.n = len(d), len(s)
        A, B = ({Fraction(i) for i in links} for links in (range(1, m + 1), range(m + 1, m + n + 1)))
        self.now = {
            "d": lambda a: d[int(a) - 1],
            "s": lambda b: s[int(b) - m - 1],
            "C": lambda i: C[int(i) - 1],
            "xi": lambda a, b: xi[int(a) - 1][int(b) - m - 1],
        }
        super().__init__(
            A=A, B=B, m=Fraction(m), n=Fraction(n), Fraction=Fraction, at=self.at, min=min, max=max, abs=abs,
            len=lambda S: Fraction(len(S)), sum=lambda values: sum(values, Fraction(0)),
            all=lambda values: False not in list(values), any=lambda values: True in list(values),
            unique=lambda values: list(values).count(True) == 1, iff=lambda p, q: p == q,
            subsets=lambda S: [set(x) for size in range(len(S)) for x in combinations(S, size + 1)],
        )  # fmt: skip
        for name, text in {
            "delta": "lambda a: d[a] / C[a]",
            "pi": "lambda b: s[b] - sum(d[a] * xi[a,b] for a in A)",
            "gamma": "lambda b, S: (s[b] - sum(d[a] * xi[a,b] for a in A - S))"
            " / sum(C[a] * xi[a,b] for a in S)",
            "g": "lambda i: f[i] + delta[i] if i in A else s[i] - f[i]",
            "share": f"lambda S, t: {LET['share(S, t)']}",
            "lean": f"lambda t: {LET['lean(t)']}",
        }.items():
            self[name] = self.value(text)
        self["f"] = lambda i: oracle.flux(*self.junction())[int(i) - 1]

    def junction(self):
        A, B, now = sorted(self["A"]), sorted(self["B"]), self.now
        xi = [[now["xi"](a, b) for b in B] for a in A]
        return list(map(now["d"], A)), list(map(now["s"], B)), list(map(now["C"], A + B)), xi

    def __missing__(self, name):
        if name == "theta":
            return oracle.theta(*self.junction())
        if name == "d":
            return lambda a, d=self.now["d"]: d(a) if a in self["A"] else 1 / 0
        return self.value(LET[name]) if name == "busy" else self.now[name]

    def within(self, state, compute, *arguments):
        before, self.now = self.now, state
        try:
            return compute(*arguments)
        finally:
            self.now = before

    def at(self, compute, **changes):
        outer = self.now
        new = {name: lambda *links, g=g: self.within(outer, g, *links) for name, g in changes.items()}
        return self.within(outer | new, compute)

    def value(self, text):
        return eval(_compiled(text), self)


@lru_cache(maxsize=256)
def _compiled(text):
    tree = ast.fix_missing_locations(_AsPython().visit(ast.parse(text, mode="eval")))
    return compile(tree, "claim", "eval")


def meaning(text, junction):
    """The text's value, or None if it divides by zero, uses a missing link or takes an empty min or max."""
    try:
        return _Names(*junction).value(text)
    except (ZeroDivisionError, ValueError):
        return None
