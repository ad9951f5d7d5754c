"""Has Numba take a function as far as LLVM's instructions and no further, by way of its private classes."""

import copy
from functools import cache
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import models, register_model

# These passes serve arrays, closures, `with` blocks and dynamic exceptions, of which the kernel has none.
_NEEDLESS_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "InlineInlinables",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "InlineOverloads",
    "NopythonRewrites",
    "DumpParforDiagnostics",
}


class UnoptimisedLibrary(JITCodeLibrary):
    """This keeps one function's instructions as Numba wrote them."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def finalize(self) -> None:
        """Closes the library, without linking, optimising or emitting it."""
        self._finalized = True


class UnoptimisedCompiler(Compiler):
    """This compiles a function into an `UnoptimisedLibrary`, and makes no machine code."""

    def define_pipelines(self) -> Any:
        """Returns Numba's own pipeline, less the passes that the kernel does not need."""
        state = self.state
        state.library = UnoptimisedLibrary(state.targetctx.codegen(), "function")
        state.typingctx = _remembering_context(state.typingctx)
        # Numba files a function under its entry point, which must be a built-in but is never called.
        state.targetctx = state.targetctx.subtarget(
            typing_context=state.typingctx, get_executable=lambda *_: object().__sizeof__
        )
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _NEEDLESS_PASSES]
        pipeline.finalize()
        return [pipeline]


class _RememberingFunction(types.Function):
    """Numba would try every NumPy rule anew for each `+` in a formula, and this tries them once."""

    @cache  # noqa: B019 (the types are kept for good anyway)
    def _signature(self, context: Any, arguments: tuple[Any, ...]) -> Any:
        return super().get_call_type(context, arguments, {})

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return super().get_call_type(context, arguments, keywords)
        return self._signature(context, tuple(arguments))


register_model(_RememberingFunction)(models.OpaqueModel)
_remembering_function = cache(_RememberingFunction)


@cache
def _remembering_context(context: Any) -> Any:
    def resolve_value_type(value: Any) -> Any:
        found = context.resolve_value_type(value)
        return _remembering_function(found.templates) if type(found) is types.Function else found

    remembering = copy.copy(context)
    remembering.resolve_value_type = resolve_value_type
    return remembering
