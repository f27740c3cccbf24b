"""What a function's code mentions, and the text that it was compiled from.

The bytecode is the authority: a function may have no source, or its file may have changed since.
"""

import ast
import dis
import linecache
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, takewhile
from types import CodeType

Chain = tuple[str, ...]  # such as ("helpers", "noise") for helpers.noise

_ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")


@dataclass(frozen=True)
class Mentions:
    chains: tuple[Chain, ...]  # those that start at a global or an enclosed variable
    names: frozenset[str]  # every attribute and text
    names_off_the_node: frozenset[str]  # less those that are only attributes of the first argument
    unused_arguments: frozenset[int]  # their places


@lru_cache(maxsize=1024)
def mentions_of(code: CodeType) -> Mentions:
    chains = {chain for each in _nested(code) for chain in _chains_in(each, code.co_freevars)}
    on_node, elsewhere = _attributes_of(code)
    for inner in list(_nested(code))[1:]:
        elsewhere = elsewhere.union(*_attributes_of(inner))
    elsewhere |= {text for each in _nested(code) for text in _texts_in(each.co_consts)}
    operands = [each for step in dis.get_instructions(code) for each in _operands(step)]
    unused = frozenset(n for n in range(code.co_argcount) if code.co_varnames[n] not in operands)
    names = frozenset(on_node | elsewhere)
    return Mentions(tuple(sorted(chains)), names, frozenset(elsewhere), unused)


def _nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _chains_in(code: CodeType, enclosed: tuple[str, ...]) -> Iterator[Chain]:
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for place, step in enumerate(steps, start=1):
        if step.opname == "LOAD_GLOBAL" or (
            step.opname == "LOAD_DEREF" and step.argval in enclosed
        ):
            loads = takewhile(lambda later: later.opname in _ATTRIBUTE_LOADS, steps[place:])
            yield step.argval, *(load.argval for load in loads)


def _attributes_of(code: CodeType) -> tuple[set[str], set[str]]:
    """Those that are taken straight from the first argument, and those taken from anything else."""
    steps = list(dis.get_instructions(code))
    node = code.co_varnames[0] if code.co_argcount else None
    is_rebound = any(
        step.opname.startswith("STORE_FAST") and node in _operands(step) for step in steps
    )
    on_node, elsewhere = set[str](), set[str]()
    for before, step in pairwise(steps):
        if step.opname in (*_ATTRIBUTE_LOADS, "STORE_ATTR"):
            follows_node = before.opname.startswith("LOAD_FAST") and _operands(before)[-1] == node
            is_on_node = follows_node and not (is_rebound or step.is_jump_target)
            (on_node if is_on_node else elsewhere).add(step.argval)
    return on_node, elsewhere


def _operands(step: dis.Instruction) -> tuple[object, ...]:
    """Since Python 3.13, one instruction can load two variables."""
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)


def _texts_in(constant: object) -> Iterator[str]:
    if isinstance(constant, str):
        yield constant
    elif isinstance(constant, tuple | frozenset):
        for item in constant:
            yield from _texts_in(item)


def text_of(code: CodeType) -> str:
    """The function's source if that still compiles to this code, and otherwise its bytecode.

    The source is the same in every version of Python, and so are the seeds that derive from it.
    """
    linecache.checkcache(code.co_filename)
    return _text_in("".join(linecache.getlines(code.co_filename)), code)


@lru_cache(maxsize=1024)
def _text_in(source: str, code: CodeType) -> str:
    compiled, definitions = _parsed(source)
    positions = list(code.co_positions())
    if any(each == code and list(each.co_positions()) == positions for each in compiled):
        # Of lambdas inside one another, the innermost comes last.
        for definition in reversed(definitions):
            if _defines(definition, code):
                return ast.get_source_segment(source, definition) or _spelt(code)
    return _spelt(code)


@lru_cache(maxsize=16)
def _parsed(source: str) -> tuple[list[CodeType], list[ast.FunctionDef | ast.Lambda]]:
    try:
        with warnings.catch_warnings(action="ignore"):  # they were given when the source was run
            tree = ast.parse(source)
            module = compile(tree, "", "exec", dont_inherit=True)
    except (SyntaxError, ValueError):
        return [], []
    definitions = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef | ast.Lambda)]
    return list(_nested(module)), definitions


def _defines(definition: ast.FunctionDef | ast.Lambda, code: CodeType) -> bool:
    if isinstance(definition, ast.FunctionDef):
        first_line = min([definition.lineno, *(each.lineno for each in definition.decorator_list)])
        return (definition.name, first_line) == (code.co_name, code.co_firstlineno)
    if ("<lambda>", definition.lineno) != (code.co_name, code.co_firstlineno):
        return False
    body = definition.body
    start, end = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
    spans = [
        ((line or 0, column or 0), (last_line or 0, last_column))
        for line, last_line, column, last_column in code.co_positions()
        if last_column  # an instruction that only enters or leaves the function has no columns
    ]
    return bool(spans) and all(start <= first and last <= end for first, last in spans)


def _spelt(constant: object) -> str:
    if isinstance(constant, frozenset):  # whose order differs from one process to the next
        return f"{{{', '.join(sorted(map(_spelt, constant)))}}}"
    if not isinstance(constant, CodeType):
        return repr(constant)
    code = constant
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    steps = code.co_code.hex(), code.co_exceptiontable.hex()
    return f"{code.co_name} {arguments} {names} {steps} {list(map(_spelt, code.co_consts))}"
