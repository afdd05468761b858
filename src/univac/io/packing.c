/*
 * Bytes in words (section 6.7.1 and Table 6-14). Format A has a byte in each quarter word, B has
 * six bits of each in a sixth, and C has nine in two words. A word fills from the left, or from
 * the right in a backward read.
 */
#include "univac/io/module.h"

enum {
    SIXTH_BITS = 6,
    BYTE_BITS = 8,
    NIBBLE_BITS = 4,
    NIBBLE_MASK = 0x0F,
    STOP_CODE = 1 << BYTE_BITS,
};

static uint32_t field_bits(const IouSubchannel *subchannel)
{
    return subchannel->format == FORMAT_A   ? QUARTER_BITS
           : subchannel->format == FORMAT_B ? SIXTH_BITS
                                            : BYTE_BITS;
}

static bool is_backward(const IouSubchannel *subchannel)
{
    return iou_command_of(subchannel->command) == CCW_READ_BACKWARD;
}

static bool byte_is_split(const IouSubchannel *subchannel)
{
    return subchannel->position + field_bits(subchannel) > WORD_BITS;
}

static uint32_t shift_of(const IouSubchannel *subchannel, uint32_t bits)
{
    uint32_t used = MIN(subchannel->position, WORD_BITS - bits);

    return is_backward(subchannel) ? used : WORD_BITS - bits - used;
}

static void pass_field(IouSubchannel *subchannel, uint32_t bits)
{
    subchannel->position = (uint8_t)(subchannel->position + bits);
    if (subchannel->position >= WORD_BITS)
        iou_next_word(subchannel);
}

/* Formats B and C store whole words, except on a byte multiplexer. */
static bool store_field(IouSubchannel *subchannel, uint32_t value, uint32_t bits)
{
    bool stores_words =
        subchannel->format == FORMAT_C ||
        (subchannel->format == FORMAT_B && module_is(subchannel->module, MODULE_BLOCK));
    uint32_t shift = shift_of(subchannel, bits);
    Word mask = stores_words && subchannel->position == 0 ? WORD_MASK : word_ones(bits) << shift;

    if (!iou_store_data(subchannel, (value & word_ones(bits)) << shift, mask))
        return false;
    pass_field(subchannel, bits);
    return true;
}

/* The second half of a split byte is stored only if another byte follows it. */
bool iou_pack_byte(IouSubchannel *subchannel, uint8_t byte)
{
    if (subchannel->has_carry && !store_field(subchannel, subchannel->carry, NIBBLE_BITS))
        return false;
    subchannel->has_carry = byte_is_split(subchannel);

    uint32_t first_half = is_backward(subchannel) ? byte : (uint32_t)byte >> NIBBLE_BITS;

    subchannel->carry = is_backward(subchannel) ? byte >> NIBBLE_BITS : byte;
    if (!(subchannel->has_carry ? store_field(subchannel, first_half, NIBBLE_BITS)
                                : store_field(subchannel, byte, field_bits(subchannel))))
        return false;
    iou_count_item(subchannel);
    return true;
}

/* If no word follows, the first four bits of this one complete the byte. */
static bool unpack_split_byte(IouSubchannel *subchannel, const Word *word, uint8_t *byte)
{
    *byte = (uint8_t)((*word & NIBBLE_MASK) << NIBBLE_BITS);
    iou_next_word(subchannel);
    iou_count_item(subchannel);

    const Word *next = subchannel->count ? iou_data_word(subchannel) : NULL;

    *byte |= (uint8_t)(*(next ? next : word) >> (WORD_BITS - NIBBLE_BITS));
    subchannel->position = NIBBLE_BITS;
    return true;
}

bool iou_unpack_byte(IouSubchannel *subchannel, uint8_t *byte)
{
    const Word *word = iou_data_word(subchannel);
    uint32_t bits = field_bits(subchannel);

    if (!word)
        return false;
    if (byte_is_split(subchannel))
        return unpack_split_byte(subchannel, word, byte);

    Word field = *word >> shift_of(subchannel, bits) & word_ones(bits);

    if (field & STOP_CODE && module_is(subchannel->module, MODULE_BLOCK)) {
        subchannel->status |= SUBCHANNEL_STOP_CODE;
        subchannel->flags &= (uint16_t)~FLAG_CHAIN_DATA;
        return false;
    }
    *byte = (uint8_t)field;
    pass_field(subchannel, bits);
    iou_count_item(subchannel);
    return true;
}
