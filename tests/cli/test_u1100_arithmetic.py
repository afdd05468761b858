"""Compares the 1100/80's floating point and decimal instructions with exact fractions."""

import math
import random
from fractions import Fraction

from support import ENGINES, FerriteTest

TRIALS = 400
ORIGIN = 0o1000
RECORDS = 0o2000
# A record holds A0 to A2, SR3, J0 to J2 and the designators, and then three strings or an operand.
A0, SR3, J0, DESIGNATORS, OPERAND, STRING_WORDS, RECORD_WORDS = 0, 3, 4, 7, 8, 8, 32
RESIDUE, UNDERFLOW, OVERFLOW = 1 << 17, 1 << 21, 1 << 22
FORWARD, BACKWARD = 0o600001 << 18, 0o637776 << 18  # J registers for Fieldata
FIELDATA = {"+": 0o42, "-": 0o41, ".": 0o75, "E": 0o12, **{str(d): 0o60 + d for d in range(10)}}


def split(value, count, width=36):
    return [value >> width * i & (1 << width) - 1 for i in reversed(range(count))]


def join(parts, width=36):
    return sum(part << width * i for i, part in enumerate(reversed(parts)))


def signed_words(magnitude, is_negative, count):
    return split(~magnitude if is_negative else magnitude, count)


def exponent_of(value, base):
    """The power of the base that leaves a fraction from 1/base up to 1."""
    exponent = int((value.numerator.bit_length() - value.denominator.bit_length())
                   / math.log2(base)) - 2
    while value >= Fraction(base) ** exponent:
        exponent += 1
    return exponent


class Format:
    def __init__(self, words, bits, bias):
        self.words, self.bits, self.bias = words, bits, bias

    def unit(self, exponent):
        return Fraction(2) ** (exponent - self.bits)

    def last_place(self, value):
        return self.unit(exponent_of(abs(value), 2))

    def truncated(self, value):
        return value and int(value / self.last_place(value)) * self.last_place(value)

    def fault(self, value):
        exponent = exponent_of(abs(value), 2) if value else 0
        return OVERFLOW if exponent >= self.bias else UNDERFLOW if exponent < -self.bias else 0

    def packed_at(self, exponent, value, is_negative):
        mantissa = int(abs(value) / self.unit(exponent))
        fits = exponent >= -self.bias
        return signed_words(fits * (exponent + self.bias << self.bits | mantissa), is_negative,
                            self.words)

    def packed(self, value):
        if not value or self.fault(value):
            return [0] * self.words
        return self.packed_at(exponent_of(abs(value), 2), value, value < 0)

    def any(self, chance, near=None):
        """A normalized number, whose mantissa is often close to a power of two."""
        exponent = chance.randrange(-self.bias, self.bias)
        if near is not None:
            exponent = exponent_of(abs(near), 2) + int(chance.gauss(0, chance.choice([1, 30])))
        tail = chance.getrandbits(chance.choice([3, self.bits - 1, self.bits - 1]))
        mantissa = chance.choice([(1 << self.bits - 1) + tail, (1 << self.bits) - 1 - tail])
        exponent = max(-self.bias, min(exponent, self.bias - 1))
        return chance.choice([1, -1]) * mantissa * self.unit(exponent)


SINGLE, DOUBLE = Format(1, 27, 0o200), Format(2, 60, 0o2000)


def string_of(codes):
    return split(join(codes + [0] * (6 * STRING_WORDS - len(codes)), 6), STRING_WORDS)


def zoned(magnitude, is_negative, length):
    codes = [FIELDATA[digit] for digit in str(magnitude).zfill(length)[-length:]]
    return codes[:-1] + [codes[-1] - 0o20 * is_negative]


def backward_from(string, length):
    word, byte = divmod(length - 1, 6)
    return BACKWARD | (string * STRING_WORDS + word) << 3 | byte


def float_trial(chance, form, a, b, exact, residue):
    """What a record is given and what it should then hold, each by position."""
    given = {A0: form.packed(a), OPERAND: form.packed(b)}
    wanted = {A0: form.packed(exact), DESIGNATORS: [form.fault(exact)]}
    if form is SINGLE and not form.fault(exact) and chance.random() < 0.5:
        given[DESIGNATORS] = wanted[DESIGNATORS] = [RESIDUE]
        wanted[A0 + 1] = form.packed_at(*residue)
    return given, wanted


def addition(chance, form, sign):
    a = form.any(chance)
    b = form.any(chance, near=a)
    small, large = sorted([sign * b, a], key=abs)
    kept = int(small / form.last_place(large)) * form.last_place(large)
    residue = (exponent_of(abs(large), 2) - form.bits, small - kept, small < 0)
    return float_trial(chance, form, a, b, large + kept, residue)


def multiplication(chance, form):
    a, b = form.any(chance), form.any(chance)
    residue = (exponent_of(abs(a * b), 2) - form.bits, a * b - form.truncated(a * b), a * b < 0)
    return float_trial(chance, form, a, b, a * b, residue)


def division(chance, form):
    a, b = form.any(chance), form.any(chance)
    exponent = exponent_of(abs(a / b), 2) + exponent_of(abs(b), 2) - form.bits
    remainder = (exponent, a - form.truncated(a / b) * b, a < 0)
    return float_trial(chance, form, a, b, a / b, remainder)


def any_integer(chance, words):
    return chance.choice([1, -1]) * (chance.getrandbits(chance.randrange(1, 36 * words)) or 1)


def conversion(chance, form):
    number, characteristic = any_integer(chance, form.words), chance.randrange(2 * form.bias)
    exact = number * form.unit(characteristic - form.bias)
    return ({A0: [characteristic], OPERAND: signed_words(abs(number), number < 0, form.words)},
            {A0 + 1: form.packed(exact), DESIGNATORS: [form.fault(exact)]})


def change_of_format(chance, old, new):
    number = old.any(chance, near=SINGLE.any(chance))
    return ({OPERAND: old.packed(number)},
            {A0: new.packed(number), DESIGNATORS: [new.fault(number)]})


def text_to_float(chance, form):
    digits = str(chance.getrandbits(chance.randrange(1, 61)))
    point = chance.randrange(len(digits) + 1)
    power = chance.randrange(-form.bias // 3, form.bias // 3)
    text = f"{chance.choice(['', '+', '-'])}{digits[:point]}.{digits[point:]}E{max(power, -308)}"
    exact = Fraction(text)
    given = {SR3: [len(text) << 27], J0: [FORWARD], OPERAND: string_of([FIELDATA[c] for c in text])}
    status = {0: 0, UNDERFLOW: 0o42, OVERFLOW: 0o44}[form.fault(exact)]
    return given, {A0: form.packed(exact), SR3: [status << 9]}


def float_to_text(chance, form):
    number, length = form.any(chance), 9 * form.words
    power = exponent_of(abs(number), 10)
    digits, extra = divmod(int(abs(number) * Fraction(10) ** (length + 1 - power)), 10)
    text = zoned(digits, number < 0, length) + zoned(abs(power), power < 0, form.words + 1)
    return ({A0: form.packed(number), J0: [FORWARD]},
            {OPERAND: string_of(text), SR3: [(extra >= 5) << 14]})


def text_to_integer(chance, words):
    number = any_integer(chance, words)
    length = len(str(abs(number))) + chance.randrange(3)
    return ({SR3: [length << 27], J0: [FORWARD],
             OPERAND: string_of(zoned(abs(number), number < 0, length))},
            {A0: signed_words(abs(number), number < 0, words), SR3: [0]})


def integer_to_text(chance, words):
    number, length = any_integer(chance, words), chance.randrange(1, 25)
    return ({A0: signed_words(abs(number), number < 0, words), SR3: [length << 27],
             J0: [backward_from(0, length)]},
            {OPERAND: string_of(zoned(abs(number), number < 0, length))})


def decimal_addition(chance, sign):
    lengths = [chance.randrange(1, chance.choice([3, 40])) for _ in range(3)]
    a, b = (chance.choice([1, -1]) * chance.randrange(1, 10 ** n) for n in lengths[:2])
    total = b + sign * a
    given = {SR3: [join(lengths + [0], 9)], J0: [backward_from(*at) for at in enumerate(lengths)],
             OPERAND: string_of(zoned(abs(a), a < 0, lengths[0]))
             + string_of(zoned(abs(b), b < 0, lengths[1]))}
    return given, {OPERAND + 2 * STRING_WORDS: string_of(zoned(abs(total), total < 0, lengths[2])),
                   SR3: [(abs(total) >= 10 ** lengths[2]) << 11]}


def code(f, j, a, u, x=0, h=0):
    return f << 30 | j << 26 | a << 22 | x << 18 | h << 17 | u


def program_for(f, j):
    """X1 to X3 point at each record in turn. A4 lists its registers for LRS and SRS."""
    return [
        code(0o27, 0, 2, 1), code(0o27, 0, 3, 1),  # LX
        code(0o72, 0o17, 4, 0, x=1), code(0o73, 0o15, 0o14, DESIGNATORS, x=1),  # LRS, LD
        code(f, j, 0, OPERAND, x=1, h=f != 0o76),
        code(0o73, 0o15, 0o15, DESIGNATORS, x=1), code(0o72, 0o16, 4, 0, x=1),  # SD, SRS
        code(0o24, 0o16, 1, RECORD_WORDS), code(0o70, 0, 4, ORIGIN),  # AX, JGD
        code(0o74, 5, 0, 0),  # HJ
    ]


class ArithmeticTest(FerriteTest):
    def run_records(self, f, j, records, engine):
        words = program_for(f, j)
        words += [0] * (RECORDS - ORIGIN - len(words)) + records
        self.write("in", b"".join(join(words[i:i + 2]).to_bytes(9, "big")
                                  for i in range(0, len(words), 2)))
        self.console(f"loadcore in {ORIGIN:o}",
                     f"set p={ORIGIN:o} x1={RECORDS:o} x4={TRIALS - 1:o} a4=004105003014",
                     "start", "wait",
                     f"savecore {engine} {RECORDS:o} {RECORDS + len(records) - 1:o}",
                     options=["--machine", "u1100", "--engine", engine])
        saved = self.read_bytes(engine)
        (self.folder / engine).unlink()
        return [word for i in range(0, len(saved), 9)
                for word in split(int.from_bytes(saved[i:i + 9], "big"), 2)]

    def compare(self, f, j, make_trial, *arguments):
        chance = random.Random(f << 4 | j)
        trials = [make_trial(chance, *arguments) for _ in range(TRIALS)]
        starts = range(0, TRIALS * RECORD_WORDS, RECORD_WORDS)
        records = [0] * TRIALS * RECORD_WORDS
        for start, (given, _) in zip(starts, trials):
            for at, words in given.items():
                records[start + at:start + at + len(words)] = words
        for engine in ENGINES:
            got = self.run_records(f, j, records, engine)
            for start, (given, wanted) in zip(starts, trials):
                found = {at: got[start + at:start + at + len(wanted[at])] for at in wanted}
                self.assertEqual(found, wanted, f"{f:o},{j:o} on {engine}, given {given}")

    def test_floating_arithmetic(self):
        for first, form in ((0, SINGLE), (0o10, DOUBLE)):
            self.compare(0o76, first, addition, form, 1)
            self.compare(0o76, first + 1, addition, form, -1)
            self.compare(0o76, first + 2, multiplication, form)
            self.compare(0o76, first + 3, division, form)
            self.compare(0o76, first + 5, conversion, form)
        self.compare(0o76, 0o16, change_of_format, SINGLE, DOUBLE)
        self.compare(0o76, 0o17, change_of_format, DOUBLE, SINGLE)

    def test_decimal_conversions(self):
        for second, form in enumerate((SINGLE, DOUBLE)):
            self.compare(0o33, 0o10 + second, text_to_integer, form.words)
            self.compare(0o33, 0o12 + second, integer_to_text, form.words)
            self.compare(0o33, 0o14 + second, text_to_float, form)
            self.compare(0o33, 0o16 + second, float_to_text, form)

    def test_decimal_arithmetic(self):
        self.compare(0o37, 6, decimal_addition, 1)
        self.compare(0o37, 7, decimal_addition, -1)
