"""Write a pass as a Python function. The first pass of Strang's splitting, E w, becomes::

def run(complexes, reals, size):
    a0 = reals[0]
    a1 = complexes[1]
    a2 = complexes[2]
    for j in range(size):
        v0 = complex(a0[j], a0[size + 40 + j])
        v1 = a1[j]
        v2 = v0 * v1
        a2[j] = v2
    return 0

Both tables hold the same addresses, as pointers of two types. The names do not depend on where
the pass stands in its scheme, so equal passes are compiled once.
"""

from .operations import FORMULAS
from .passes import Pass
from .tracing import Node

NEXT, AGAIN, STOP = range(3)  # what a pass returns
READ = {"b": "{} != 0", "f": "{}", "c": "complex({})"}  # a boolean is stored as a real number
GAP = 40  # entries between the two parts of a split array, to keep them off the same cache sets


def write(nodes: tuple[Node, ...], here: Pass, owners: dict[int, int]) -> tuple[str, list[int]]:
    """The source of a pass, and the nodes whose addresses its table must hold."""
    table = list(dict.fromkeys(owners[n] for n in [*here.reads, *here.writes, *here.sums]))
    name = {number: f"v{k}" for k, number in enumerate([*here.reads, *here.computes, *here.sums])}
    before = [f"a{k} = {_pointers(nodes[number])}[{k}]" for k, number in enumerate(table)]
    inside: list[str] = []
    after: list[str] = []

    def entry(number: int) -> str:
        array, node = f"a{table.index(owners[number])}", nodes[number]
        if node.is_split:
            return f"{array}[j], {array}[size + {GAP} + j]"
        return f"{array}[j]" if node.is_array else f"{array}[0]"

    for number in here.reads + here.computes:
        node = nodes[number]
        if number in here.computes:
            value = _formula(nodes, node, [name[argument] for argument in node.arguments])
        else:
            value = READ[node.kind].format(entry(number))
        (inside if node.is_array else before).append(f"{name[number]} = {value}")
    for target, number in here.writes.items():
        value = ("{0}.real, {0}.imag" if nodes[target].is_split else "{0}").format(name[number])
        (inside if nodes[target].is_array else after).append(f"{entry(target)} = {value}")
    for number in here.sums:
        total, term = name[number], name[nodes[number].arguments[0]]
        before.append(f"{total} = {'0j' if nodes[number].kind == 'c' else '0.0'}")
        inside.append(f"{total} = accumulate({total}, {term})")
        after.append(f"{entry(number)} = {total}")

    after += [f"if {name[condition]}: return {STOP}" for condition in here.stops]
    after += [f"if not {name[condition]}: return {AGAIN}" for condition in here.until]
    after.append(f"return {NEXT}")
    loop = ["for j in range(size):", *(f"    {line}" for line in inside)] if inside else []
    return "\n    ".join(["def run(complexes, reals, size):", *before, *loop, *after]), table


def _pointers(node: Node) -> str:
    return "complexes" if node.kind == "c" and not node.is_split else "reals"


def _formula(nodes: tuple[Node, ...], node: Node, names: list[str]) -> str:
    kinds = "".join(nodes[argument].kind for argument in node.arguments)
    formula = FORMULAS.get(f"{node.operation} {kinds}") or FORMULAS[node.operation]
    return formula.format(*names, arguments=", ".join(names))
