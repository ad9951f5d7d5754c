import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsdra import InputError
from rsdra.core.expressions import parse


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-x**2", -9),
        ("2**-1 + 1e-1 * .5E1", 1),
        ("10 - x - 2", 5),
        ("min(x, 5, 2) / max(1, -x)", 2),
        ("sqrt(abs(-x)) * exp(log(2))", 2 * math.sqrt(3)),
        ("sin(pi / 2) + cos(0) + tan(0)", 2),
        ("lambda + ξ\n + x", 10),
        ("1 / 0", math.inf),
        ("9**9**9", math.inf),
    ],
)
def test_values(text, value):
    assert parse(text)({"x": np.array(3.0), "lambda": np.array(2.0), "ξ": np.array(5.0)}) == pytest.approx(
        value
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "not allowed"),
        ("x.real", "not plain arithmetic"),
        ("x ^ 2", r"write a power as \*\*"),
        ("x if x else 1", "not a valid expression"),
        ("sqr(x)", "did you mean 'sqrt'"),
        ("sqrt(1, 2)", "takes one value"),
        ("max(x)", "two values or more"),
        ("0,5 * x", "not plain arithmetic"),
        ("x // 2", "not plain arithmetic"),
        ("1e999", "finite numbers"),
        ("2j", "not plain arithmetic"),
        ("", "not a valid expression"),
        ("-" * 5000 + "1", "operations deep"),
        ("1" + "+1" * 2000, "operations deep"),
        ("x" * 30000, "20,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text)


@given(
    st.lists(st.sampled_from([*"x1.e_+-*/(), ", "min", "sqrt", "if", "0x", "²", "**"]), max_size=12).map(
        "".join
    )
)
def test_any_text_is_refused_or_gives_a_number(text):
    try:
        expression = parse(text)
    except InputError as error:
        assert "\n" not in str(error)
    else:
        assert expression(dict.fromkeys(expression.names, np.array(2.0))).shape == ()
