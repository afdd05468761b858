/* Floating-point arithmetic (section 5.5). Magnitudes are truncated, and there is no guard bit. */
#include "univac/ops/float_format.h"
#include "univac/ops/handlers.h"

/* So that the format is a constant throughout. */
#define FLATTENED __attribute__((flatten))

enum {
    SINGLE_BITS = 27,
    DOUBLE_MANTISSA_BITS = 60,
    BIAS_DIFFERENCE = 01600,
    RESIDUE_NANOSECONDS = 250,
    REMAINDER_NANOSECONDS = 50,
    UNOVERLAPPED_NANOSECONDS = 400,
};

/* The residue is the low part of a single-precision result, or the remainder of a division. */
typedef struct Result {
    Float number;
    Float residue;
} Result;

static Float single_of(Word word)
{
    return float_unpack(SINGLE_FLOAT, word);
}

static Float double_float_of(DoubleWord pair)
{
    return float_unpack(DOUBLE_FLOAT, pair);
}

static UnivacInterrupt range_fault(Float number)
{
    return number.characteristic < 0 ? INTERRUPT_UNDERFLOW : INTERRUPT_OVERFLOW;
}

/* `count` registers receive the result, or are cleared by a fault. */
static UnivacInterrupt put_single(UnivacCpu *cpu, Word *results, uint32_t count, Result result)
{
    bool is_zero = result.number.mantissa == 0;

    if (!is_zero && !float_fits(SINGLE_FLOAT, result.number))
        return arithmetic_fault(cpu, range_fault(result.number), results, count);
    if (count > 1)
        results[1] = (Word)float_pack(SINGLE_FLOAT, result.residue);
    if (is_zero && !(cpu->d & D_KEEP_ZERO))
        return put(results, 0);
    return put(results, (Word)float_pack(SINGLE_FLOAT, result.number));
}

static UnivacInterrupt put_double(UnivacCpu *cpu, Word *results, Float number)
{
    if (number.mantissa == 0)
        return put_pair(results, 0);
    if (float_fits(DOUBLE_FLOAT, number))
        return put_pair(results, float_pack(DOUBLE_FLOAT, number));
    return double_range_fault(cpu, range_fault(number), results);
}

static uint32_t single_results(const UnivacCpu *cpu)
{
    return cpu->d & D_RESIDUE ? 2 : 1;
}

static Result sum_of(FloatFormat format, Float a, Float b)
{
    bool b_leads = b.characteristic > a.characteristic ||
                   (b.characteristic == a.characteristic && b.mantissa > a.mantissa);
    Float large = b_leads ? b : a;
    Float small = b_leads ? a : b;
    uint32_t bits = format.mantissa_bits;
    uint32_t shift = MIN((uint32_t)(large.characteristic - small.characteristic), 2 * bits);
    DoubleWord aligned = (DoubleWord)small.mantissa << bits >> shift;
    uint64_t addend = (uint64_t)(aligned >> bits);
    Float residue = {small.is_negative, large.characteristic - (int32_t)bits,
                     (uint64_t)aligned & word_ones(bits)};

    if (large.is_negative == small.is_negative)
        return (Result){float_normalized(format, large, large.mantissa + addend), residue};

    /* Only an unnormalized operand can be outweighed. A difference of nothing is +0. */
    uint64_t difference = MAX(large.mantissa, addend) - MIN(large.mantissa, addend);

    large.is_negative = difference && large.is_negative == (large.mantissa > addend);
    return (Result){float_normalized(format, large, difference), residue};
}

/* An unnormalized operand gives an undefined result; here it is normalized first. */
static Float operand_of(FloatFormat format, Float number)
{
    return float_normalized(format, number, number.mantissa);
}

static Result product_of_floats(FloatFormat format, Float a, Float b)
{
    int32_t bits = (int32_t)format.mantissa_bits;

    a = operand_of(format, a);
    b = operand_of(format, b);

    DoubleWord mantissa = (DoubleWord)a.mantissa * b.mantissa;
    Float high = {a.is_negative != b.is_negative, a.characteristic + b.characteristic - format.bias,
                  0};

    if (mantissa && !(mantissa >> (2 * bits - 1))) {
        mantissa <<= 1;
        high.characteristic--;
    }
    high.mantissa = (uint64_t)(mantissa >> bits);
    return (Result){high,
                    {high.is_negative, high.characteristic - bits,
                     (uint64_t)mantissa & word_ones(format.mantissa_bits)}};
}

/* The divisor is not zero. */
static Result quotient_of(FloatFormat format, Float a, Float b)
{
    a = operand_of(format, a);
    b = operand_of(format, b);

    int32_t carry = a.mantissa >= b.mantissa;
    int32_t places = (int32_t)format.mantissa_bits - carry;
    DoubleWord dividend = (DoubleWord)a.mantissa << places;
    uint64_t quotient =
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): normalizing loses no leading bit. */
        format.words == 1 ? (uint64_t)dividend / b.mantissa : (uint64_t)(dividend / b.mantissa);

    return (Result){
        {a.is_negative != b.is_negative, a.characteristic - b.characteristic + format.bias + carry,
         quotient},
        {a.is_negative, a.characteristic - places, (uint64_t)dividend - quotient * b.mantissa},
    };
}

FLATTENED static UnivacInterrupt add_single(UnivacCpu *cpu, const Operands *o, Word addend)
{
    if (cpu->d & D_RESIDUE)
        univac_spend(cpu, RESIDUE_NANOSECONDS);
    return put_single(cpu, o->a, single_results(cpu),
                      sum_of(SINGLE_FLOAT, single_of(o->old), single_of(addend)));
}

HANDLER(float_add)
{
    return add_single(cpu, o, o->value);
}

HANDLER(float_subtract)
{
    return add_single(cpu, o, word_negated(o->value));
}

static UnivacInterrupt add_double(UnivacCpu *cpu, const Operands *o, DoubleWord addend)
{
    Result sum = sum_of(DOUBLE_FLOAT, double_float_of(register_pair(o)), double_float_of(addend));

    return put_double(cpu, o->a, sum.number);
}

HANDLER(double_float_add)
{
    return add_double(cpu, o, operand_pair(o));
}

HANDLER(double_float_subtract)
{
    return add_double(cpu, o, operand_pair(o) ^ DOUBLE_MASK);
}

FLATTENED HANDLER(float_multiply)
{
    return put_single(cpu, o->a, single_results(cpu),
                      product_of_floats(SINGLE_FLOAT, single_of(o->old), single_of(o->value)));
}

HANDLER(double_float_multiply)
{
    Result product = product_of_floats(DOUBLE_FLOAT, double_float_of(register_pair(o)),
                                       double_float_of(operand_pair(o)));

    return put_double(cpu, o->a, product.number);
}

FLATTENED HANDLER(float_divide)
{
    Float divisor = single_of(o->value);

    if (cpu->d & D_RESIDUE)
        univac_spend(cpu, REMAINDER_NANOSECONDS);
    if (divisor.mantissa == 0)
        return arithmetic_fault(cpu, INTERRUPT_DIVIDE_CHECK, o->a, single_results(cpu));
    return put_single(cpu, o->a, single_results(cpu),
                      quotient_of(SINGLE_FLOAT, single_of(o->old), divisor));
}

HANDLER(double_float_divide)
{
    Float dividend = double_float_of(register_pair(o));
    Float divisor = double_float_of(operand_pair(o));

    if (divisor.mantissa == 0)
        return arithmetic_fault(cpu, INTERRUPT_DIVIDE_CHECK, o->a, 2);
    return put_double(cpu, o->a, quotient_of(DOUBLE_FLOAT, dividend, divisor).number);
}

static Word plain_result(Result result)
{
    if (result.number.mantissa == 0)
        return 0;
    return float_fits(SINGLE_FLOAT, result.number) ? (Word)float_pack(SINGLE_FLOAT, result.number)
                                                   : FLOAT_FAULT;
}

FLATTENED Word univac_float_sum(Word a, Word b)
{
    return plain_result(sum_of(SINGLE_FLOAT, single_of(a), single_of(b)));
}

FLATTENED Word univac_float_product(Word a, Word b)
{
    return plain_result(product_of_floats(SINGLE_FLOAT, single_of(a), single_of(b)));
}

FLATTENED Word univac_float_quotient(Word a, Word b)
{
    if (single_of(b).mantissa == 0)
        return FLOAT_FAULT;
    return plain_result(quotient_of(SINGLE_FLOAT, single_of(a), single_of(b)));
}

HANDLER(unpack)
{
    Float number = single_of(o->value);

    o->a[0] = (Word)number.characteristic;
    return put(&o->a[1], word_negated_if(number.mantissa, number.is_negative));
}

HANDLER(double_unpack)
{
    Float number = double_float_of(operand_pair(o));

    o->a[0] = (Word)number.characteristic;
    return put_pair(&o->a[1], double_negated_if(number.mantissa, number.is_negative));
}

/* Normalizing a zero shifts the whole mantissa out, as the count of LSC shows. */
HANDLER(convert)
{
    Float number = {word_is_negative(o->value), (int32_t)word_field(o->old, 7, 0), 0};

    if (word_is_zero(o->value))
        number.characteristic -= SINGLE_BITS;
    number = float_normalized(SINGLE_FLOAT, number, word_magnitude(o->value));
    return put_single(cpu, &o->a[1], 1, (Result){.number = number});
}

HANDLER(double_convert)
{
    Float number = {word_is_negative(o->value), (int32_t)word_field(o->old, 10, 0), 0};

    if (cpu->d & D_ARITHMETIC_INTERRUPTS)
        univac_spend(cpu, UNOVERLAPPED_NANOSECONDS);
    return put_double(cpu, &o->a[1],
                      float_normalized(DOUBLE_FLOAT, number, double_magnitude(operand_pair(o))));
}

HANDLER(expand)
{
    Float number = single_of(o->value);

    number.characteristic += BIAS_DIFFERENCE;
    number.mantissa <<= DOUBLE_MANTISSA_BITS - SINGLE_BITS;
    return put_double(cpu, o->a, number);
}

HANDLER(compress)
{
    Float number = double_float_of(operand_pair(o));

    if (!(number.mantissa >> (DOUBLE_MANTISSA_BITS - 1)))
        return put(o->a, 0);
    number.characteristic -= BIAS_DIFFERENCE;
    number.mantissa >>= DOUBLE_MANTISSA_BITS - SINGLE_BITS;
    return put_single(cpu, o->a, 1, (Result){.number = number});
}

static Word characteristic_difference(const Operands *o)
{
    return word_of_number(single_of(o->old).characteristic - single_of(o->value).characteristic);
}

HANDLER(difference_magnitude)
{
    return put(&o->a[1], word_magnitude(characteristic_difference(o)));
}

HANDLER(difference)
{
    return put(&o->a[1], characteristic_difference(o));
}
