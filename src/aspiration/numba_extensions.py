"""What we add to numba: quicker compilation of kernels' parts, and calls by address.

This rests on numba's internals, so pyproject.toml bounds its version.
"""

from types import SimpleNamespace
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model


class _PartLibrary(JITCodeLibrary):
    """Code that only ever runs inside a kernel, and is optimised there and nowhere else."""

    @property
    def codegen(self) -> Any:
        """numba registers each function with the machine code, of which a part has none."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()  # type: ignore[no-untyped-call]
        self._finalized = True


class _PartCompiler(Compiler):
    """numba would optimise a part again at each level of calls, which takes most of its time."""

    def compile_extra(self, function: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        self.state.library = _PartLibrary(codegen, function.__qualname__)  # type: ignore[no-untyped-call]
        return super().compile_extra(function)  # type: ignore[no-untyped-call]


def as_part(function: Any, **options: Any) -> Any:
    """Compile a function that only kernels call. It counts no references, so it cannot allocate."""
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    part = numba.njit(pipeline_class=_PartCompiler, **options)(function)
    template_for = part.get_call_template

    def without_literals(arguments: Any, keywords: Any) -> Any:
        """numba would compile the part again for each constant that it is called with."""
        return template_for(tuple(map(numba.types.unliteral, arguments)), keywords)

    part.get_call_template = without_literals
    return part


class _Reference(numba.types.Type):
    """The type of a pointer to a named tuple, whose fields are read as those of the tuple are."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference to {target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> Any:
        return "reference", (self.target._code,)


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        pointer = manager[reference.target].get_value_type().as_pointer()
        super().__init__(manager, reference, pointer)  # type: ignore[no-untyped-call]


@infer_getattr
class _ReferenceFields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:  # type: ignore[override]
        if name not in reference.target.fields:
            return None
        field = reference.target[reference.target.fields.index(name)]
        return _Reference(field) if isinstance(field, numba.types.NamedTuple) else field


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _load_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    place = reference.target.fields.index(name)
    address = cgutils.gep_inbounds(builder, pointer, 0, place)
    if isinstance(reference.target[place], numba.types.NamedTuple):
        return address
    return impl_ret_borrowed(context, builder, reference.target[place], builder.load(address))


def _define_by_reference(_context: Any, fields: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return cgutils.alloca_once_value(builder, values[0])

    return _Reference(fields)(fields), generate


by_reference: Any = intrinsic(_define_by_reference)
"""by_reference(fields) stands for a large named tuple inside a kernel, and must not leave it.

numba hands a tuple of arrays to each part as hundreds of numbers, which is slow to compile.
"""


def _define_call_at(_context: Any, address: Any, arguments: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        passed = [builder.extract_value(values[1], place) for place in range(len(arguments))]
        kind = ir.FunctionType(ir.DoubleType(), [value.type for value in passed])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), passed)

    return numba.float64(address, arguments), generate


call_at: Any = intrinsic(_define_call_at)
"""call_at(address, arguments) calls a `callback` that returns a float, from inside a kernel."""
