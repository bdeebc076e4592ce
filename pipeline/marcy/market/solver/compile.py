"""Pyomo's linear constraints, read into the rows of a matrix."""

import math
from dataclasses import dataclass, field
from typing import Any

from pyomo.core.expr import numeric_expr as expr
from pyomo.core.expr.relational_expr import EqualityExpression

Expression = Any
"""A Pyomo variable, expression or relation, or a plain number."""


@dataclass
class Rows:
    """Matrix rows in compressed form."""

    starts: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)

    def append(self, relation: Expression, column_of: dict[int, int]) -> None:
        """Add an equality or an inequality. `column_of` is keyed by each variable's id."""
        terms, bound = read_relation(relation, column_of)
        self.starts.append(len(self.columns))
        self.columns.extend(terms)
        self.values.extend(terms.values())
        self.lower.append(bound if type(relation) is EqualityExpression else -math.inf)
        self.upper.append(bound)


def read_relation(
    relation: Expression, column_of: dict[int, int]
) -> tuple[dict[int, float], float]:
    """The coefficients and the bound of `left - right`, which Pyomo keeps as == or <=."""
    terms: dict[int, float] = {}
    left, right = relation.args
    return terms, -_collect(left, 1.0, terms, column_of) - _collect(right, -1.0, terms, column_of)


# Pyomo's own readers also handle nonlinear and parametric terms, at several times the cost.
def _collect(
    node: Expression, scale: float, terms: dict[int, float], column_of: dict[int, int]
) -> float:
    column = column_of.get(id(node))
    if column is not None:
        terms[column] = terms.get(column, 0.0) + scale
        return 0.0
    kind = type(node)
    if kind is expr.MonomialTermExpression or kind is expr.ProductExpression:
        factor, rest = node.args
        return _collect(rest, scale * float(factor), terms, column_of)
    if kind is expr.LinearExpression or kind is expr.SumExpression:
        constant = 0.0
        for term in node.args:
            constant += _collect(term, scale, terms, column_of)
        return constant
    if kind is expr.NegationExpression:
        return _collect(node.args[0], -scale, terms, column_of)
    return scale * float(node)
