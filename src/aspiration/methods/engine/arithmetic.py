"""A numba compiler under which a user's function gives what plain Python would, or raises.

Left to itself, numba makes `degree**-1` zero, lets whole numbers wrap around, reads an unset
variable as 0, and carries on with NaN after `math.sqrt(-1)`. Here a power of whole numbers is a
float, and the rest raise an exception. Two things stay as they are: numpy's arrays and numbers
follow numpy, and a float that overflows is infinite, since rules rely on 1 / (1 + inf) = 0.

This rests on numba's internals, so pyproject.toml bounds its version.
"""
# mypy: allow-untyped-calls

import math
import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from llvmlite.ir import FunctionType
from numba.core import analysis, cgutils, ir, ir_utils, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.imputils import impl_ret_borrowed
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import InlineClosureLikes
from numba.extending import intrinsic, overload

_WHOLE = (types.Integer, types.Boolean)
_REAL = (*_WHOLE, types.Float)

# Each operation under one name, whether it is written as `a * b`, `a *= b` or a call.
_OPERATIONS: dict[Any, str] = {
    getattr(operator, prefix + name): name
    for name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "lshift", "rshift")
    for prefix in ("", "i")
} | {pow: "pow", math.pow: "pow", divmod: "mod"}
_ROUNDINGS = (int, round, math.floor, math.ceil, math.trunc)
_WITH_A_DOMAIN = (
    *(math.sqrt, math.log, math.log2, math.log10, math.log1p, math.gamma, math.lgamma),
    *(math.sin, math.cos, math.tan, math.asin, math.acos, math.acosh, math.atanh, math.fmod),
)
_GIVE_PYTHONS_NUMBERS = (len, range, float, int, bool, round)


@overload(float)
def _float_of_a_truth_value(value: Any) -> Any:
    """numba lacks `float(node.is_c)`."""

    def convert(value: Any) -> Any:
        return 1.0 * value

    return convert if isinstance(value, types.Boolean) else None


# Before types are inferred, calls of these two are put into the function.


def _define_as_base(_context: Any, base: Any, exponent: Any) -> Any:
    """The base of a power, as a float if it and the exponent are whole numbers."""
    is_whole = isinstance(base, _WHOLE) and isinstance(exponent, _WHOLE)

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        if not is_whole:
            return impl_ret_borrowed(context, builder, base, values[0])
        x, n = (
            context.cast(builder, value, kind, types.float64)
            for value, kind in zip(values, (base, exponent), strict=True)
        )
        _raise_if(context, builder, _is_infinite(builder, _call(builder, "pow", x, n)))
        return x

    return (types.float64 if is_whole else base)(base, exponent), generate


def _define_require(_context: Any, _is_set: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        _raise_if(context, builder, builder.not_(values[0]))
        return context.get_dummy_value()

    return types.none(types.boolean), generate


_as_base, _require = intrinsic(_define_as_base), intrinsic(_define_require)


def _calling(function: Any, arguments: list[Any], result: Any) -> Iterator[Any]:
    """The statements of `result = function(*arguments)`."""
    named, place = result.scope.make_temp(result.loc), result.loc
    yield ir.Assign(ir.Global(function.__name__, function, place), named, place)
    yield ir.Assign(ir.Expr.call(named, arguments, (), place), result, place)


@register_pass(mutates_CFG=False, analysis_only=False)
class _FloatPowers(FunctionPass):
    _name = "aspiration_float_powers"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            block.body = [new for old in block.body for new in self._rewritten(state.func_ir, old)]
        state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)
        return True

    def _rewritten(self, function: Any, statement: Any) -> Iterator[Any]:
        value: Any = statement.value if isinstance(statement, ir.Assign) else None
        operation = value.op if isinstance(value, ir.Expr) else None
        if operation in ("binop", "inplace_binop") and _OPERATIONS.get(value.fn) == "pow":
            base = statement.target.scope.make_temp(statement.loc)
            yield from _calling(_as_base, [value.lhs, value.rhs], base)
            value.lhs = base
        elif operation == "call" and len(value.args) == 2:
            called = ir_utils.guard(ir_utils.get_definition, function, value.func)
            if isinstance(called, ir.Global) and called.value is pow:
                base = statement.target.scope.make_temp(statement.loc)
                yield from _calling(_as_base, list(value.args), base)
                value.args = [base, value.args[1]]
        elif isinstance(value, ir.Const | ir.Global | ir.FreeVar) and _is_too_large(value.value):
            statement.value = ir.Const(float(value.value), statement.loc)
        yield statement


def _is_too_large(constant: object) -> bool:
    """Python computes a power such as 10**23 before numba sees it."""
    return isinstance(constant, int) and abs(constant) >= 2**63


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsetVariables(FunctionPass):
    """A variable that some path reads before it is set gets a flag, which each reading tests."""

    _name = "aspiration_unset_variables"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        uses, first = analysis.compute_use_defs(blocks), blocks[min(blocks)]
        graph = analysis.compute_cfg_from_blocks(blocks)
        needed = analysis.compute_live_map(graph, blocks, uses.usemap, uses.defmap)[min(blocks)]
        flags = {
            name: first.scope.redefine(f"{name}_is_set", first.loc)
            for name in sorted(needed)
            if not name.startswith("$")  # numba's own
        }
        for block in blocks.values():
            block.body = [new for old in block.body for new in self._rewritten(old, flags)]
        for flag in flags.values():
            first.prepend(ir.Assign(ir.Const(False, first.loc), flag, first.loc))
        state.func_ir._definitions = ir_utils.build_definitions(blocks)
        return True

    def _rewritten(self, statement: Any, flags: dict[str, Any]) -> Iterator[Any]:
        read, target = statement.list_vars(), None
        if isinstance(statement, ir.Assign):
            read, target = _variables_in(statement.value), statement.target.name
        # Since Python 3.12, a comprehension saves an outer variable of the same name, set or not.
        if "load_fast_and_clear" not in (target or ""):
            for flag in (flags[variable.name] for variable in read if variable.name in flags):
                yield from _calling(_require, [flag], flag.scope.make_temp(statement.loc))
        yield statement
        if target in flags:
            yield ir.Assign(ir.Const(True, statement.loc), flags[target], statement.loc)


def _variables_in(value: Any) -> list[Any]:
    if isinstance(value, ir.Expr):
        return list(value.list_vars())
    return [value] if isinstance(value, ir.Var) else []


# Once the types are known, each operation that can go wrong is given its test.


def _raise_if(context: Any, builder: Any, condition: Any) -> None:
    """The plain function is run afterwards, to tell which exception it was."""
    with cgutils.if_unlikely(builder, condition):
        context.call_conv.return_user_exc(builder, ArithmeticError)


def _call(builder: Any, name: str, *values: Any) -> Any:
    return builder.call(builder.module.declare_intrinsic(f"llvm.{name}", [values[0].type]), values)


def _reaches(builder: Any, x: Any, size: float) -> Any:
    """Whether |x| >= size, or x is NaN."""
    kind = FunctionType(x.type, [x.type])
    absolute = builder.module.declare_intrinsic("llvm.fabs", [x.type], kind)
    return builder.fcmp_unordered(">=", builder.call(absolute, [x]), x.type(size))


def _is_infinite(builder: Any, x: Any) -> Any:
    return _reaches(builder, x, math.inf)


class _CheckedLower(Lower):
    def lower_binop(self, result_type: Any, expression: Any, function: Any) -> Any:
        operands = [expression.lhs, expression.rhs]
        if function in _OPERATIONS and self._are_real(operands):
            power = self._check_operation(_OPERATIONS[function], operands, expression)
            if power is not None:
                return self.context.cast(self.builder, power, types.float64, result_type)
        return super().lower_binop(result_type, expression, function)

    def lower_call(self, result_type: Any, expression: Any) -> Any:
        function, operands = self._function_of(expression), expression.args
        if not (operands and self._are_real(operands)):
            return super().lower_call(result_type, expression)
        if function in _OPERATIONS and len(operands) == 2:
            self._check_operation(_OPERATIONS[function], operands, expression)
        if function in _ROUNDINGS and len(operands) == 1:
            self._raise_if(_reaches(self.builder, self._load(operands[0]), 2.0**63))
        result = super().lower_call(result_type, expression)
        if function in _WITH_A_DOMAIN and isinstance(result_type, types.Float):
            x = self._load(operands[0])
            is_plus_infinity = self.builder.fcmp_ordered("==", x, x.type(math.inf))
            is_number = self.builder.fcmp_ordered("ord", result, result)
            is_due = self.builder.and_(is_plus_infinity, is_number)  # as log(inf) is inf
            self._raise_if(
                self.builder.select(is_due, cgutils.false_bit, _is_infinite(self.builder, result))
            )
        return result

    def _check_operation(self, name: str, operands: list[Any], expression: Any) -> Any:
        """Return the value too if it is a power of floats, which numba would round differently."""
        builder, gives = self.builder, self.fndesc.calltypes[expression].return_type
        x, y = map(self._load, operands)
        zero, is_whole = y.type(0), isinstance(gives, types.Integer)
        follows_numpy = any(operand.name in self._numpys_variables for operand in operands)
        if name in ("truediv", "floordiv", "mod") and not follows_numpy:
            self._raise_if(builder.fcmp_ordered("==", y, zero))
        if name == "mod" and not is_whole:  # a power as a float has lost its last digits
            self._raise_if(_reaches(builder, x, 2.0**53))
        if name in ("add", "sub", "mul") and is_whole:
            m, n = (self._load(operand, gives) for operand in operands)
            checked = getattr(builder, f"{'s' if gives.signed else 'u'}{name}_with_overflow")
            self._raise_if(builder.extract_value(checked(m, n), 1))
        if name in ("lshift", "rshift"):
            self._raise_if(builder.fcmp_ordered("<", y, zero))
            self._raise_if(_reaches(builder, y, 64.0))
        if name == "lshift":
            shifted = builder.fmul(x, _call(builder, "pow", y.type(2), y))
            self._raise_if(_reaches(builder, shifted, 2.0**63))
        if name != "pow":
            return None
        power = _call(builder, "pow", x, y)
        is_negative = builder.fcmp_ordered("<", y, zero)
        if is_whole:
            self._raise_if(builder.or_(is_negative, _reaches(builder, power, 2.0**63)))
            return None
        if not follows_numpy:
            self._raise_if(builder.and_(is_negative, builder.fcmp_ordered("==", x, zero)))
            self._raise_if(builder.fcmp_unordered("uno", power, power))  # Python's is complex
        return power

    def _raise_if(self, condition: Any) -> None:
        _raise_if(self.context, self.builder, condition)

    def _are_real(self, variables: list[Any]) -> bool:
        kinds = (self.typeof(variable.name) for variable in variables)
        return all(isinstance(_when_given(kind), _REAL) for kind in kinds)

    def _load(self, variable: Any, kind: Any = types.float64) -> Any:
        value = self.loadvar(variable.name)
        return self.context.cast(self.builder, value, self.typeof(variable.name), kind)

    def _function_of(self, call: Any) -> Any:
        kind = self.typeof(call.func.name)
        return kind.typing_key if isinstance(kind, types.Function) else None

    @cached_property
    def _numpys_variables(self) -> set[str]:
        """Those that come from an array or a function of numpy, which divides by 0 unharmed."""
        found = {
            name
            for name, kind in self.fndesc.typemap.items()
            if isinstance(kind, types.Array) and isinstance(kind.dtype, _REAL)
        }
        assignments = [
            each
            for block in self.blocks.values()
            for each in block.find_insts(ir.Assign)
            if not _holds_nodes(self.fndesc.typemap.get(each.target.name))
        ]
        while more := {
            each.target.name
            for each in assignments
            if each.target.name not in found and self._is_numpys(each.value, found)
        }:
            found |= more
        return found

    def _is_numpys(self, value: Any, found: set[str]) -> bool:
        operation = value.op if isinstance(value, ir.Expr) else None
        if operation == "getattr" and value.attr in ("size", "shape"):
            return False
        if operation == "call":
            function = self._function_of(value)
            module = str(getattr(function, "__module__", "")).partition(".")[0]
            if module in ("math", "numpy") or function in _GIVE_PYTHONS_NUMBERS:
                return module == "numpy"
        return any(variable.name in found for variable in _variables_in(value))


def _holds_nodes(kind: Any) -> bool:
    return isinstance(kind.dtype if isinstance(kind, types.Array) else kind, types.Record)


def _when_given(kind: Any) -> Any:
    """A variable that may also be None counts as the number that it otherwise is."""
    return kind.type if isinstance(kind, types.Optional) else kind


@register_pass(mutates_CFG=True, analysis_only=False)
class _CheckedLowering(NativeLowering):
    _name = "aspiration_checked_lowering"
    lowering_class = _CheckedLower


class WholePowersCompiler(CompilerBase):
    """For a function that needs its powers as whole numbers, as in `range(2**n)`."""

    rewrites: tuple[type, ...] = (_UnsetVariables,)

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_CheckedLowering if step is NativeLowering else step, description)
            for step, description in pipeline.passes
        ]
        for step in self.rewrites:
            pipeline.add_pass_after(step, InlineClosureLikes)
        pipeline.finalize()
        return [pipeline]


class FloatPowersCompiler(WholePowersCompiler):
    rewrites = (_UnsetVariables, _FloatPowers)
