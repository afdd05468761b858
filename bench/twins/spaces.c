/* An address space is a structure, and a turn is a call. */
#include "twin.h"

enum {
    TASKS = 6
};

typedef struct Task {
    uint32_t seed;
    uint32_t sum;
    uint32_t words[8192];
} Task;

ROUTINE uint32_t take_turn(Task *task)
{
    for (int step = 0; step < 6; step++) {
        uint32_t *word = &task->words[draw(&task->seed) >> 18 & 8191];

        task->sum += *word + task->seed;
        *word = task->sum;
    }
    return task->sum;
}

int main(void)
{
    Task tasks[TASKS] = {0};
    uint32_t sum = 0;

    for (uint32_t i = 0; i < TASKS; i++)
        tasks[i].seed = i + 1;
    for (int turn = 0; turn < 2000000; turn++)
        sum += take_turn(&tasks[turn % TASKS]);
    return finish(sum);
}
