/* The host's floating point rounds differently, so this checksum is not the deck's. */
#include "twin.h"

enum {
    POINTS = 500
};

static double root(double square)
{
    double guess = (square + 1) / 2;
    double change;

    do {
        double better = (square / guess + guess) / 2;

        change = guess - better;
        guess = better;
    } while (change > 1e-6 || change < -1e-6);
    return guess;
}

static uint32_t escape(double cx, double cy, double *total)
{
    double x = 0;
    double y = 0;
    double distance = 0;
    uint32_t left = 50;

    for (; left; left--) {
        double next_x = x * x - y * y + cx;

        distance = x * x + y * y;
        y = 2 * x * y + cy;
        x = next_x;
        if (distance > 4)
            break;
    }
    *total += root(distance);
    return left;
}

static uint32_t relax(float *rod, float x)
{
    uint32_t sum = 0;

    for (int i = 1; i <= POINTS; i++) {
        float square = x * x;
        float heat = (((-0.000198F * square + 0.008333F) * square - 0.166667F) * square + 1) * x;
        float mean = (rod[i - 1] + rod[i + 1] + heat) / 2.05F;

        rod[i] = mean > 10 ? mean - 7.5F : mean;
        sum += (uint32_t)(int32_t)rod[i];
        x += 0.003F;
    }
    return sum;
}

int main(void)
{
    float rod[POINTS + 2] = {0};
    double total = 0;
    uint32_t sum = 0;

    for (int round = 1; round <= 4500; round++) {
        double cy = -1.125 + 0.0005 * round;

        for (int column = 0; column < 100; column++)
            sum += escape(-2 + 0.025 * column, cy, &total);
        sum = (sum + relax(rod, (float)cy) + (uint32_t)total) * 33;
    }
    return finish(sum);
}
