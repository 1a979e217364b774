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

`complexes` and `reals` are the same table of addresses, seen as pointers of two types. The names
in the source do not depend on the numbers of the nodes, so equal passes are compiled only once.
"""

from itertools import count

from .operations import FORMULAS
from .passes import NEXT, Pass
from .tracing import Node

READ = {"b": "{} != 0", "f": "{}", "c": "complex({})"}  # a boolean is stored as a real number
GAP = 40  # entries between the two parts of a split array, to keep them off the same cache sets


def write(
    nodes: tuple[Node, ...], group: list[Pass], owners: dict[int, int]
) -> tuple[str, list[int]]:
    """Return one loop for a `group` of passes, and the nodes whose addresses its table must hold.

    The group is one pass, or else the last pass of a step and the first pass of the next.

    Arrays are handled inside the loop. Scalars are read and computed before it, and written after.
    """
    table = list(dict.fromkeys(owners[n] for here in group for n in [*here.reads, *here.writes]))
    before = [f"a{k} = {_pointers(nodes[number])}[{k}]" for k, number in enumerate(table)]
    inside: list[str] = []
    after: list[str] = []
    counter = count()

    def entry(number: int) -> str:
        """The place of a node's current entry in memory; two places, if its array is split."""
        array, node = f"a{table.index(owners[number])}", nodes[number]
        if node.is_split:
            return f"{array}[j], {array}[size + {GAP} + j]"
        return f"{array}[j]" if node.is_array else f"{array}[0]"

    def add_lines(here: Pass) -> None:
        name = {number: f"v{next(counter)}" for number in here.reads + here.computes}
        for number, result in name.items():
            node = nodes[number]
            if number in here.reads:
                value = READ[node.kind].format(entry(number))
            else:
                value = _formula(nodes, node, [name[n] for n in node.arguments], result)
            if number in here.sums:
                before.append(f"{result} = {READ[node.kind].format(0.0)}")
            lines = inside if node.is_array or number in here.sums else before
            lines.append(f"{result} = {value}")
        for target, number in here.writes.items():
            value = ("{0}.real, {0}.imag" if nodes[target].is_split else "{0}").format(name[number])
            (inside if nodes[target].is_array else after).append(f"{entry(target)} = {value}")
        after.extend(f"if {name[n]}: return {code}" for n, code in here.exits.items())

    for here in group:
        add_lines(here)
    loop = "\n        ".join(["for j in range(size):", *inside]) if inside else ""
    lines = ["def run(complexes, reals, size):", *before, loop, *after, f"return {NEXT}"]
    return "\n    ".join(lines), table


def _pointers(node: Node) -> str:
    """Which of the two tables has the right type of pointer for the memory of `node`."""
    return "complexes" if node.kind == "c" and not node.is_split else "reals"


def _formula(nodes: tuple[Node, ...], node: Node, names: list[str], result: str) -> str:
    """The formula of `node`: the one for the kinds of its arguments, or else the general one."""
    kinds = "".join(nodes[argument].kind for argument in node.arguments)
    formula = FORMULAS.get(f"{node.operation} {kinds}") or FORMULAS[node.operation]
    return formula.format(*names, arguments=", ".join(names), result=result)
