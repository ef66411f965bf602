"""`Lanes`: eight numbers that kernels treat as one.

Arithmetic on them becomes LLVM vector instructions, which LLVM maps to whatever the CPU has (AVX, SSE,
NEON). A kernel so reads like scalar code and does not depend on the auto-vectoriser. Plain numbers are
broadcast. These functions exist only inside kernels.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from anticipate_cli.jit import intrinsic

WIDTH = 8

Lanes: TypeAlias = Any
"""For annotations: eight float32, or where it says so eight uint32 or booleans."""


class LanesType(types.Type):
    def __init__(self, element: types.Type, llvm_element: ir.Type) -> None:
        self.element = element
        self.vector = ir.VectorType(llvm_element, WIDTH)
        super().__init__(name=f"Lanes({element})")


FLOATS = LanesType(types.float32, ir.FloatType())
WORDS = LanesType(types.uint32, ir.IntType(32))
MASK = LanesType(types.boolean, ir.IntType(1))
_FAST = ("contract", "nsz")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, kind.vector)


def _i32(value: int) -> ir.Constant:
    return ir.Constant(ir.IntType(32), value)


def _operands(context: Any, builder: Any, values: Any, kinds: Any, lanes: LanesType) -> list[Any]:
    """The values as vectors, plain numbers among them broadcast."""
    vectors = []
    for value, kind in zip(values, kinds, strict=True):
        if not isinstance(kind, LanesType):
            scalar = context.cast(builder, value, kind, lanes.element)
            first = builder.insert_element(ir.Constant(lanes.vector, ir.Undefined), scalar, _i32(0))
            value = builder.shuffle_vector(first, first, ir.Constant(WORDS.vector, None))
        vectors.append(value)
    return vectors


def call_llvm(builder: Any, name: str, result: ir.Type, *arguments: Any) -> Any:
    signature = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _define_operator(operators: list[Any], emitters: dict[LanesType, Any], gives_mask: bool = False) -> None:
    def lanes_among(kinds: Any) -> Any:
        return next((kind for kind in kinds if kind in emitters), None)

    def typer(a: Any, b: Any) -> Any:
        lanes = lanes_among((a, b))
        if lanes is not None and all(kind == lanes or isinstance(kind, types.Number) for kind in (a, b)):
            return MASK if gives_mask else lanes
        return None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = lanes_among(signature.args)
        return emitters[lanes](builder, *_operands(context, builder, values, signature.args, lanes))

    for function in operators:
        type_callable(function)(lambda context: typer)
        for pair in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
            lower_builtin(function, *pair)(lower)


def _float_op(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=_FAST)


def _compare(sign: str) -> dict[LanesType, Any]:
    return {FLOATS: lambda builder, a, b: builder.fcmp_ordered(sign, a, b)}


_define_operator([operator.add, operator.iadd], {FLOATS: _float_op("fadd"), WORDS: ir.IRBuilder.add})
_define_operator([operator.sub, operator.isub], {FLOATS: _float_op("fsub")})
_define_operator([operator.mul, operator.imul], {FLOATS: _float_op("fmul"), WORDS: ir.IRBuilder.mul})
_define_operator([operator.truediv], {FLOATS: _float_op("fdiv")})
_define_operator([operator.and_], {WORDS: ir.IRBuilder.and_, MASK: ir.IRBuilder.and_})
_define_operator([operator.or_], {MASK: ir.IRBuilder.or_})
_define_operator([operator.xor], {WORDS: ir.IRBuilder.xor})
_define_operator([operator.rshift], {WORDS: ir.IRBuilder.lshr})
_define_operator([operator.lshift], {WORDS: ir.IRBuilder.shl})
_define_operator([operator.lt], _compare("<"), gives_mask=True)
_define_operator([operator.gt], _compare(">"), gives_mask=True)


def _define(takes: list[LanesType], gives: types.Type, emit: Callable[..., Any]) -> Any:
    """A function for kernels, whose arguments are Lanes of the given kinds, or numbers."""

    def function(*arguments: Any) -> Any:
        raise TypeError("Lanes exist only inside kernels")

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        triples = zip(values, signature.args, takes, strict=True)
        return emit(builder, *(_operands(context, builder, [v], [k], lanes)[0] for v, k, lanes in triples))

    typers: list[Any] = [lambda: gives, lambda a: gives, lambda a, b: gives, lambda a, b, c: gives]
    type_callable(function)(lambda context: typers[len(takes)])
    lower_builtin(function, *[types.Any] * len(takes))(lower)
    return function


def _math(name: str, arity: int = 1) -> Any:
    return _define(
        [FLOATS] * arity, FLOATS, lambda b, *x: call_llvm(b, f"llvm.{name}.v8f32", FLOATS.vector, *x)
    )


def _bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(32))


def _first_true(builder: Any, mask: Any) -> Any:
    stopped = builder.or_(_bits(builder, mask), _i32(1 << WIDTH))
    return builder.cttz(stopped, ir.Constant(ir.IntType(1), 1))


def _total(builder: Any, x: Any) -> Any:
    return call_llvm(builder, "llvm.vector.reduce.fadd.v8f32", ir.FloatType(), ir.FloatType()(0), x)


def _greatest(builder: Any, x: Any) -> Any:
    found = call_llvm(builder, "llvm.vector.reduce.fmax.v8f32", ir.FloatType(), x)
    found.fastmath.add("nnan")  # allowing for NaN takes extra instructions
    return found


sqrt, floor, absolute, power = _math("sqrt"), _math("floor"), _math("fabs"), _math("pow", 2)
broadcast = _define([FLOATS], FLOATS, lambda b, x: x)
lane_numbers = _define([], FLOATS, lambda b: ir.Constant(FLOATS.vector, [float(i) for i in range(WIDTH)]))
where = _define([MASK, FLOATS, FLOATS], FLOATS, lambda b, mask, x, y: b.select(mask, x, y))
minimum = _define([FLOATS, FLOATS], FLOATS, lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
maximum = _define([FLOATS, FLOATS], FLOATS, lambda b, x, y: b.select(b.fcmp_ordered(">", x, y), x, y))
any_of = _define([MASK], types.boolean, lambda b, mask: b.icmp_unsigned("!=", _bits(b, mask), _i32(0)))
first_true = _define([MASK], types.int32, _first_true)
"""The number of the first true lane, or WIDTH."""
total = _define([FLOATS], types.float32, _total)
greatest = _define([FLOATS], types.float32, _greatest)
to_words = _define([FLOATS], WORDS, lambda b, x: b.fptosi(x, WORDS.vector))
to_floats = _define([WORDS], FLOATS, lambda b, x: b.sitofp(x, FLOATS.vector))
bits_as_floats = _define([WORDS], FLOATS, lambda b, x: b.bitcast(x, FLOATS.vector))
shifted_down = _define(
    [FLOATS, FLOATS],
    FLOATS,
    lambda b, x, after: b.shuffle_vector(x, after, ir.Constant(WORDS.vector, list(range(1, WIDTH + 1)))),
)
"""Lanes 1 to 7 of the first argument, then lane 0 of the second."""


def unpack_index(context: Any, builder: Any, kinds: Any, index: Any) -> list[Any]:
    parts = zip(cgutils.unpack_tuple(builder, index), kinds, strict=True)
    return [context.cast(builder, part, kind, types.intp) for part, kind in parts]


def _address(context: Any, builder: Any, kinds: Any, values: Any, axis: int = -1) -> Any:
    """A pointer to array[index]; with bounds checks on, WIDTH items along `axis` must exist."""
    (array_type, index_type), (array, index) = kinds[:2], values[:2]
    if array_type.dtype != types.float32 or array_type.layout != "C":
        raise TypeError("Lanes need a contiguous float32 array")
    view = context.make_array(array_type)(context, builder, array)
    indices = unpack_index(context, builder, index_type, index)
    if context.enable_boundscheck:
        last = list(indices)
        last[axis] = builder.add(last[axis], last[axis].type(WIDTH - 1))
        for ends in (indices, last):
            cgutils.get_item_pointer(context, builder, array_type, view, ends, boundscheck=True)
    return cgutils.get_item_pointer(context, builder, array_type, view, indices)


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """array[index] and the seven items after it."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = _address(context, builder, signature.args, values)
        return builder.load(builder.bitcast(pointer, FLOATS.vector.as_pointer()), align=4)

    return FLOATS(array, index), lower


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write array[index] and the seven items after it."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer = _address(context, builder, signature.args, values)
        builder.store(values[2], builder.bitcast(pointer, FLOATS.vector.as_pointer()), align=4)

    return types.void(array, index, FLOATS), lower


@intrinsic
def gather(typing: Any, array: Any, offsets: Any) -> Any:
    """The items of a contiguous array at eight flat offsets, which the caller keeps in range."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view = context.make_array(signature.args[0])(context, builder, values[0])
        result = ir.Constant(FLOATS.vector, ir.Undefined)
        for lane in range(WIDTH):
            offset = builder.zext(builder.extract_element(values[1], _i32(lane)), cgutils.intp_t)
            if context.enable_boundscheck:
                cgutils.do_boundscheck(context, builder, offset, view.nitems)
            item = builder.load(builder.gep(view.data, [offset]))
            result = builder.insert_element(result, item, _i32(lane))
        return result

    return FLOATS(array, WORDS), lower


@intrinsic
def transpose(typing: Any, array: Any, index: Any) -> Any:
    """Transpose in place the 8 x 8 tile at array[index], whose last axis is WIDTH long."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> None:
        corner = _address(context, builder, signature.args, values, axis=-2)
        tile = builder.bitcast(corner, FLOATS.vector.as_pointer())
        places = [builder.gep(tile, [_i32(row)]) for row in range(WIDTH)]
        rows = [builder.load(place, align=4) for place in places]
        for step in (1, 2, 4):  # swap the off-diagonal blocks of this size
            low = [lane + WIDTH - step if lane & step else lane for lane in range(WIDTH)]
            picks = [ir.Constant(WORDS.vector, [lane + shift for lane in low]) for shift in (0, step)]
            for a in (row for row in range(WIDTH) if not row & step):
                rows[a], rows[a + step] = [builder.shuffle_vector(rows[a], rows[a + step], p) for p in picks]
        for row, place in zip(rows, places, strict=True):
            builder.store(row, place, align=4)

    return types.void(array, index), lower
