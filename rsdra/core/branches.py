"""This module reads an expression with `min`, `max` or `abs` as a system of smooth parts."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from rsdra.core.expressions import OF_SEVERAL, Expression, Operation, Step

MOST_PARTS = 1000

_Steps = tuple[Step, ...]


class _Branching(NamedTuple):
    """A branching is the minimum of its parts if `is_least`, and otherwise their maximum."""

    is_least: bool
    parts: "list[_Steps | _Branching]"


_Node = _Steps | _Branching


class _TooMany(Exception):
    pass


def cut_sets_of(expression: Expression) -> list[list[Expression]]:
    """Splits an expression into cut sets: it is at most zero where every part of some set is.

    An expression that does not branch is its own only part.
    """
    try:
        cuts = _cut_sets(_tree_of(expression.steps))
    except (_TooMany, RecursionError):
        return [[expression]]
    return [[Expression.of(steps) for steps in dict.fromkeys(cut)] for cut in cuts]


def _tree_of(steps: _Steps) -> _Node:
    """Builds the tree of branches, and moves each monotonic operation inside the branches of its operand."""
    stack: list[tuple[_Steps, _Node]] = []
    for step in steps:
        if not isinstance(step, Operation):
            stack.append(((step,), (step,)))
            continue
        operands, stack = stack[-step.operands :], stack[: -step.operands]
        whole = (*(each for own, _ in operands for each in own), step)
        stack.append((whole, _applied(step, [node for _, node in operands]) or whole))
    return stack[0][1]


def _applied(step: Operation, nodes: list[_Node]) -> _Node | None:
    if step.function in OF_SEVERAL.values():
        return _Branching(step.function is OF_SEVERAL["min"], nodes)
    if step.function is np.abs:
        return _Branching(False, [nodes[0], _applied(Operation(np.negative, 1), nodes) or ()])
    branching = next((index for index, node in enumerate(nodes) if isinstance(node, _Branching)), None)
    if branching is None:
        return (*(each for node in nodes for each in node), step)
    if not (sign := _sign_of(step, nodes, branching)):
        return None
    if math.prod(map(_size, nodes)) > MOST_PARTS:
        raise _TooMany
    outer = nodes[branching]
    assert isinstance(outer, _Branching)
    inner = [_applied(step, [*nodes[:branching], part, *nodes[branching + 1 :]]) for part in outer.parts]
    return _Branching(outer.is_least == (sign > 0), [node for node in inner if node]) if all(inner) else None


def _sign_of(step: Operation, nodes: list[_Node], operand: int) -> float:
    """Returns the sign of the operation's slope in that operand, or 0 if the sign may change."""
    if step.function in (np.add, np.positive, np.exp):
        return 1.0
    if step.function in (np.subtract, np.negative):
        return 1.0 if operand < len(nodes) - 1 else -1.0
    other = nodes[operand - 1]
    if (step.function is np.multiply or (step.function is np.divide and operand == 0)) and not isinstance(
        other, _Branching
    ):
        factor = Expression.of(other)
        return 0.0 if factor.names else float(np.nan_to_num(np.sign(factor({}))))
    return 0.0


def _size(node: _Node) -> int:
    return sum(map(_size, node.parts)) if isinstance(node, _Branching) else 1


def _cut_sets(node: _Node) -> list[list[_Steps]]:
    if not isinstance(node, _Branching):
        return [[node]]
    inner = [_cut_sets(part) for part in node.parts]
    if (sum if node.is_least else math.prod)(map(len, inner)) > MOST_PARTS:
        raise _TooMany
    if node.is_least:
        return [cut for cuts in inner for cut in cuts]
    return [[steps for cut in choice for steps in cut] for choice in product(*inner)]
