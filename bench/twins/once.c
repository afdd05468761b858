/* C cannot write itself programs, so this one chooses among the same pieces as it goes. */
#include "twin.h"

enum {
    PIECES = 32768
};

typedef struct State {
    uint32_t data[66];
    uint32_t count;
    uint32_t sum;
} State;

static inline void run_piece(State *state, uint32_t piece)
{
    uint32_t *data = state->data;
    uint32_t *word = &data[piece >> 10];
    uint32_t half;

    switch (piece >> 4 & 7) {
    case 0:
        data[1] = *word + state->sum;
        state->sum += ++state->count;
        break;
    case 1:
        data[3] = state->sum = (state->sum + *word) * 33 ^ data[2];
        break;
    case 2:
        *word = data[65];
        data[65] = state->sum;
        state->sum += state->count;
        break;
    case 3:
        state->sum += state->count - (state->sum < *word ? 0 : data[4]);
        break;
    case 4:
        *word = state->sum;
        state->sum ^= state->sum >> 9;
        state->count += 3;
        break;
    case 5:
        half = (uint32_t)((int32_t)*word >> 16) + state->count;
        data[5] = half << 16 | (data[5] & 0xFFFF);
        state->sum -= half;
        break;
    case 6:
        data[6] ^= *word & 0x10000000 ? 0 : 0x35000000;
        state->sum += state->count;
        break;
    default:
        half = word[0] ^ word[1];
        data[8] = word[1];
        data[7] = half;
        state->sum += half;
        state->count += 5;
    }
    state->count &= 0xFFFFFF;
}

int main(void)
{
    uint16_t library[PIECES];
    State state = {0};
    uint32_t seed = 1970;

    for (int i = 0; i < PIECES; i++)
        library[i] = (uint16_t)(draw(&seed) >> 16);
    for (int round = 0; round < 900; round++) {
        const uint16_t *program = library + (draw(&seed) >> 16 & 16383);

        for (int i = 0; i < PIECES / 2; i++)
            run_piece(&state, program[i]);
    }
    return finish(state.sum);
}
