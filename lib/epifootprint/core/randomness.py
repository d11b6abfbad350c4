"""Random numbers for compiled code.

The generator is Wang Yi's wyrand, whose whole state is one word. Unlike numpy's generators it is
inlined into the event loop, and its stream never changes with a release of numpy.
Every sampler is exact up to floating-point rounding.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .compiled import inlined, rarely_called
from .intrinsics import count_ones, multiply_high

Stream = NDArray[np.uint64]  # one word, advanced in place
_ONE = np.float64(1).view(np.uint64)


def starting_states(seed: int, count: int) -> NDArray[np.uint64]:
    """The first word of `count` streams. A larger count leaves the first ones as they are."""
    return np.random.PCG64(np.random.SeedSequence(seed)).random_raw(count)


@inlined
def next_bits(word: np.uint64) -> tuple[np.uint64, np.uint64]:
    """The stream's next word, and 64 random bits. A tight loop keeps the word in a register."""
    word += np.uint64(0xA0761D6478BD642F)
    other = word ^ np.uint64(0xE7037ED1A0B428DB)
    return word, multiply_high(word, other) ^ (word * other)


@inlined
def random_bits(stream: Stream) -> np.uint64:
    stream[0], bits = next_bits(stream[0])
    return bits


@inlined
def fraction(bits: np.uint64) -> float:
    """The upper 52 bits, as a number in [0, 1). They become the digits of a float from 1 to 2."""
    return np.uint64(bits >> np.uint64(12) | _ONE).view(np.float64) - 1


@inlined
def uniform(stream: Stream) -> float:
    """Uniform in [0, 1)."""
    return fraction(random_bits(stream))


@inlined
def below(stream: Stream, count: int) -> np.uint32:
    """Uniform in 0, …, count − 1."""
    return np.uint32(multiply_high(random_bits(stream), np.uint64(count)))


def _ziggurat(
    density: Callable[[float], float], inverse: Callable[[float], float], start: float, tail: float
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Widths and heights of 256 strips of equal area that cover a decreasing density.

    The lowest strip includes the tail, of area `tail` beyond `start` (Marsaglia and Tsang 2000).
    """
    area = start * density(start) + tail
    widths = [area / density(start), start]
    while len(widths) < 256:
        widths.append(inverse(density(widths[-1]) + area / widths[-1]))
    widths.append(0.0)
    return np.array(widths), np.array([density(width) for width in widths])


_EXP_TAIL, _NORMAL_TAIL = 7.69711747013105, 3.654152885361009
_EXP_WIDTHS, _EXP_HEIGHTS = _ziggurat(
    lambda x: math.exp(-x), lambda y: -math.log(y), _EXP_TAIL, math.exp(-_EXP_TAIL)
)
_NORMAL_WIDTHS, _NORMAL_HEIGHTS = _ziggurat(
    lambda x: math.exp(-x * x / 2),
    lambda y: math.sqrt(-2 * math.log(y)),
    _NORMAL_TAIL,
    math.sqrt(math.pi / 2) * math.erfc(_NORMAL_TAIL / math.sqrt(2)),
)


@inlined
def _height_in_strip(stream: Stream, heights: NDArray[np.float64], strip: np.uint8) -> float:
    return heights[strip] + uniform(stream) * (heights[strip + 1] - heights[strip])


@inlined
def exponential(stream: Stream) -> float:
    """Exponential of mean 1."""
    offset = 0.0
    while True:
        bits = random_bits(stream)
        strip = np.uint8(bits)
        x = fraction(bits) * _EXP_WIDTHS[strip]
        if x < _EXP_WIDTHS[strip + 1]:
            return offset + x
        if strip == 0:
            offset += _EXP_TAIL  # the tail is a shifted copy of the whole
        elif _height_in_strip(stream, _EXP_HEIGHTS, strip) < math.exp(-x):
            return offset + x


@inlined
def normal(stream: Stream) -> float:
    """Normal of mean 0 and variance 1."""
    while True:
        bits = random_bits(stream)
        strip = np.uint8(bits)
        x = (2 * fraction(bits) - 1) * _NORMAL_WIDTHS[strip]
        if abs(x) < _NORMAL_WIDTHS[strip + 1]:
            return x
        if strip == 0:
            return math.copysign(_normal_tail(stream), x)
        if _height_in_strip(stream, _NORMAL_HEIGHTS, strip) < math.exp(-x * x / 2):
            return x


@rarely_called
def _normal_tail(stream: Stream) -> float:
    while True:
        excess = exponential(stream) / _NORMAL_TAIL
        if excess * excess < 2 * exponential(stream):
            return _NORMAL_TAIL + excess


@inlined
def gamma(stream: Stream, shape: float) -> float:
    """Gamma of scale 1, by Marsaglia and Tsang's method."""
    factor = 1.0
    if shape < 1:
        factor = math.exp(-exponential(stream) / shape)
        shape += 1
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        x = normal(stream)
        v = (1 + c * x) ** 3
        u = uniform(stream)
        if v > 0 and (u < 1 - 0.0331 * x**4 or math.log(u) < x * x / 2 + d * (1 - v + math.log(v))):
            return factor * d * v


@rarely_called
def binomial(stream: Stream, trials: int, chance: float) -> int:
    """The number of `trials` uniform points below `chance`, decided one binary digit at a time.

    A random bit puts each point in the lower or the upper half of the interval. One half is then
    settled, and the other becomes the interval.
    """
    successes = 0
    while trials > 0:
        lower = count_ones(random_bits(stream) & np.uint64((1 << trials % 64) - 1))
        for _ in range(trials // 64):
            lower += count_ones(random_bits(stream))
        if chance >= 0.5:
            successes += lower
            trials, chance = trials - lower, 2 * chance - 1
        else:
            trials, chance = lower, 2 * chance
    return successes
