"""Small changes to a function's code, of the kinds that a reader makes by mistake."""

import ast
from typing import NamedTuple

OPPOSITE = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
CONFUSED = {"fft": "ifft", "ifft": "fft", "sin": "cos", "sum": "mean"}


class Mutant(NamedTuple):
    """`statement` is the unchanged text of the statement that holds the change."""

    code: str
    statement: str
    change: str


def mutants(code, name):
    """Each variant of `code` with one change inside the function `name`, once."""
    text = ast.unparse(ast.parse(code))  # this layout has one line for each statement
    seen = {text}
    lines = text.split("\n")
    for k, new_lines, change in _changed_lines(text, name):
        variant = "\n".join([*lines[:k], *new_lines, *lines[k + 1 :]])
        if variant not in seen:
            seen.add(variant)
            yield Mutant(variant, lines[k].strip(), change)


def _changed_lines(text, name):
    lines = text.split("\n")
    (function,) = [node for node in ast.parse(text).body if getattr(node, "name", "") == name]
    for node in (node for statement in function.body for node in ast.walk(statement)):
        if isinstance(node, ast.expr):
            line = lines[node.lineno - 1].encode()
            before, after = line[: node.col_offset].decode(), line[node.end_col_offset :].decode()
            for new in _in_place_of(node):
                yield node.lineno - 1, [f"{before}({new}){after}"], f"{ast.unparse(node)} → {new}"
        elif isinstance(node, ast.Assign | ast.AugAssign):
            yield node.lineno - 1, [" " * node.col_offset + "pass"], "the statement is left out"
        elif isinstance(node, ast.Return) and lines[node.lineno - 2].startswith(
            " " * (node.col_offset + 4)
        ):
            yield node.lineno - 1, ["    " + lines[node.lineno - 1]], "`return` is indented"


def _in_place_of(node):
    """The texts of the expressions that a reader might write for `node`."""
    text = ast.unparse
    match node:
        case ast.BinOp(left, op, right):
            yield from (text(left), text(right))  # a dropped factor, term or power
            if type(op) in OPPOSITE:
                yield text(ast.BinOp(left, OPPOSITE[type(op)](), right))
            if isinstance(op, ast.Sub | ast.Div):
                yield text(ast.BinOp(right, op, left))
            if isinstance(right, ast.BinOp):  # a moved bracket
                yield text(ast.BinOp(ast.BinOp(left, op, right.left), right.op, right.right))
            if isinstance(left, ast.BinOp):  # for products, this gives right variants too
                yield text(ast.BinOp(left.left, left.op, ast.BinOp(left.right, op, right)))
            if isinstance(op, ast.Add | ast.Mult):  # a right variant
                yield text(ast.BinOp(right, op, left))
        case ast.UnaryOp(ast.USub(), operand):
            yield text(operand)
        case ast.Constant(complex() as value):
            yield from map(repr, (-value, value.imag, 2 * value))
        case ast.Constant(int() as value) if not isinstance(value, bool):
            yield from map(repr, (value - 1, value + 1))
        case ast.Call(ast.Name("range"), [count]):
            yield from (f"range({text(count)} + 1)", f"range(1, {text(count)})")
        case ast.Call(ast.Attribute(value, "conj"), []):
            yield text(value)
        case ast.Call(function, arguments, keywords):
            if arguments and not isinstance(arguments[0], ast.Starred):
                yield text(arguments[0])
            if keywords:
                yield text(ast.Call(function, arguments, keywords[1:]))
            elif len(arguments) > 1:
                yield text(ast.Call(function, arguments[:-1], []))
            *module, name = text(function).split(".")
            if name in CONFUSED:
                other = ast.Name(".".join([*module, CONFUSED[name]]))
                yield text(ast.Call(other, arguments, keywords))
