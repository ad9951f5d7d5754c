"""What runs in a worker process. It imports little, so that one starts quickly."""

import inspect
import os
import signal
import threading
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import cloudpickle

_function: list[Callable[..., Any]] = []


class Reply(NamedTuple):
    """The responses; or else why there are none, in a line and in full."""

    responses: Mapping[str, float] | None
    message: str = ""
    details: str = ""
    taken: Sequence[str] = ()  # the variables that the function got


def start(pickled: bytes, parent: int) -> Reply:
    """Takes in the function, which this run itself has pickled."""
    os.dup2(2, 1)  # what it prints must not get into the JSON
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "setpgid"):  # so that a timeout ends the programs that it has started, too
        os.setpgid(0, 0)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()
    try:
        function = cloudpickle.loads(pickled)
        _function[:] = [function.imported() if hasattr(function, "imported") else function]
    except BaseException as error:
        return _failure(error)
    return Reply({"process": os.getpid()})


def call(variables: Mapping[str, float]) -> Reply:
    """With the variables that it names; or with all of them, as keywords or as its one argument."""
    try:
        returned = _called(_function[0], variables)
        if not hasattr(returned, "items"):
            raise TypeError(
                f"the model must return a mapping of responses by name, not {type(returned).__name__}"
            )
        numbers = {
            name: value.item() if getattr(value, "size", 0) == 1 else value
            for name, value in returned.items()
        }
        for name, value in numbers.items():
            if not isinstance(value, Real):
                raise TypeError(
                    f"the model's response {name!r} must be one number, not {type(value).__name__}"
                )
    except BaseException as error:  # `sys.exit` too
        return _failure(error)
    return Reply(
        {str(name): float(value) for name, value in numbers.items()}, taken=_taken_by(_function[0], variables)
    )


def _called(function: Callable[..., Any], variables: Mapping[str, float]) -> Any:
    taken = {name: variables[name] for name in _taken_by(function, variables)}
    return function(taken) if _takes_a_mapping(function, variables) else function(**taken)


def _takes_a_mapping(function: Callable[..., Any], variables: Mapping[str, float]) -> bool:
    parameters = inspect.signature(function).parameters
    required = [each for each in parameters.values() if each.default is each.empty]
    return (
        len(required) == 1
        and required[0].kind is not required[0].VAR_KEYWORD
        and parameters.keys().isdisjoint(variables)
    )


def _taken_by(function: Callable[..., Any], variables: Mapping[str, float]) -> list[str]:
    parameters = inspect.signature(function).parameters
    takes_all = _takes_a_mapping(function, variables) or any(
        each.kind is each.VAR_KEYWORD for each in parameters.values()
    )
    return [name for name in variables if takes_all or name in parameters]


def _failure(error: BaseException) -> Reply:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename != __file__]
    last = "".join(traceback.format_exception_only(error)).strip()
    return Reply(
        None,
        f"the model raised {last[:300]}",
        "".join(
            ["Traceback (most recent call last):\n"] * bool(frames) + traceback.format_list(frames) + [last]
        ),
    )


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(1)
