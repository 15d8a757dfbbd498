"""How kernels are compiled, and the few primitives that they all use."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros

from linebalance.data.network import Array

F = TypeVar("F", bound=Callable[..., Any])

# Kernels never allocate: Python hands them their arrays. That lets us switch off Numba's reference
# counting, which otherwise costs an atomic operation for each array of a tuple at every call.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep it on disk."""
    try:  # beside the source or, if that is read-only, in the user's cache folder
        return cast(F, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # neither can be written
        return cast(F, numba.njit(**_OPTIONS)(function))


def inline(function: F) -> F:
    """Compile a step that only kernels call. It is stored as a part of them."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(**options, **_OPTIONS)(function))


class CompileWatch(event.Listener):
    """Announces compiling once, and notes when it began."""

    began: float | None = None

    def on_start(self, _: object) -> None:
        if self.began is None:
            self.began = time.perf_counter()
            logging.getLogger("linebalance").warning(
                "Compiling kernels. This happens once per install and takes up to a minute."
            )

    def on_end(self, _: object) -> None:
        pass


@contextmanager
def watch_compiling() -> Iterator[CompileWatch]:
    watch = CompileWatch()
    with event.install_listener("numba:compile", watch):
        yield watch


@inline
def wide(number: int) -> int:
    """Return a 64-bit integer, so that a step is not compiled again for each narrower kind."""
    return np.int64(number)  # type: ignore[return-value]


def random_state(seed: int) -> Array:
    """Return the state of a kernel's random generator."""
    return np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64)


@inline
def random_bits(rng: Array) -> int:
    """Return 62 random bits, by SplitMix64."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    z = rng[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z >> np.uint64(2))  # type: ignore[return-value]


@inline
def random_below(rng: Array, n: int) -> int:
    return ((random_bits(rng) >> 31) * n) >> 31


@inline
def random_unit(rng: Array) -> float:
    return (random_bits(rng) + 1) * 2.0**-62


# A bit set is an array of int64: task k is bit k % 64 of word k // 64.


def n_words(n_tasks: int) -> int:
    return (n_tasks + 63) // 64


@inline
def has(bits: Array, k: int) -> bool:
    return (bits[k >> 6] >> (k & 63)) & 1 != 0


@inline
def flip(bits: Array, k: int) -> None:
    bits[k >> 6] ^= 1 << (k & 63)


@inline
def next_member(bits: Array, start: int) -> int:
    """Return the first member from `start` on, or -1."""
    w = start >> 6
    if w >= len(bits):
        return -1
    word = bits[w] & (-1 << (start & 63))
    while word == 0:
        w += 1
        if w == len(bits):
            return -1
        word = bits[w]
    return (w << 6) + trailing_zeros(word)


@inline
def next_common(one: Array, other: Array, start: int) -> int:
    """Return the first member of both sets from `start` on, or -1."""
    w = start >> 6
    if w >= len(one):
        return -1
    word = one[w] & other[w] & (-1 << (start & 63))
    while word == 0:
        w += 1
        if w == len(one):
            return -1
        word = one[w] & other[w]
    return (w << 6) + trailing_zeros(word)
