"""This code runs in a worker process. It imports little, so that the process starts quickly."""

import faulthandler
import inspect
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from numbers import Real
from typing import IO, Any, NamedTuple

import cloudpickle

from rsdra.models.own.keeper import fork_worker

GREETING = b"rsdra's replies follow\n"


class Reply(NamedTuple):
    """A reply holds the responses, or else the reason why there are none, in one line and in full."""

    responses: Mapping[str, float] | None
    message: str = ""
    details: str = ""
    taken: Sequence[str] = ()  # the variables that the function got
    peak_bytes: int = 0  # the most memory that the process has held, or 0 if that is not known


def serve(run: int) -> None:
    """Load the function that the run has pickled, then answer its calls. `run` is its process ID."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        fork_worker(run)
    faulthandler.enable()
    with suppress(EOFError, BrokenPipeError):  # the run has gone
        requests, replies = _private_pipes()
        replies.write(GREETING)
        pickled, sys.argv = cloudpickle.load(requests)
        try:
            function = cloudpickle.loads(pickled)
            if hasattr(function, "imported"):
                function = function.imported()
        except BaseException as error:
            _send(_failure(error), replies)
        else:
            _send(Reply({}), replies)
            while True:
                _send(_call(function, cloudpickle.load(requests)), replies)
    os._exit(0)  # without waiting for the model's threads


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take stdin and stdout from the model, which then reads nothing and prints to stderr."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]  # a kill flushes nothing
    return pipes


def _send(reply: Reply, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(reply._replace(peak_bytes=_peak_bytes())))
    pipe.flush()


def _peak_bytes() -> int:
    if sys.platform == "win32":
        return 0
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _call(function: Callable[..., Any], variables: Mapping[str, float]) -> Reply:
    """Call the user's function, and reply with its responses or with the reason why it failed.

    It gets the variables that it names, or else all of them, as keywords or as its one argument.
    """
    try:
        returned = _called(function, variables)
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
        {str(name): float(value) for name, value in numbers.items()}, taken=_taken_by(function, variables)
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
    details = last
    if frames:
        details = "".join(["Traceback (most recent call last):\n", *traceback.format_list(frames), last])
    return Reply(None, f"the model raised {last[:300]}", details)
