// Output for a test that runs on a host and on a board.

#ifndef REPORT_H
#define REPORT_H

#ifdef __ARM_ARCH_PROFILE
#if __ARM_ARCH_PROFILE == 'M'
#include "../examples/startup.h"
#endif
#endif

#ifndef STARTUP_H
#include <stdio.h>
static void print(const char *text) { fputs(text, stdout); }
#endif

static inline void print_number(unsigned long long number) {
    char digits[24] = {0}, *start = digits + 22;
    *start = ' ';
    do *--start = (char)('0' + number % 10);
    while (number /= 10);
    print(start);
}

static int failures;

static inline void expect(int holds, const char *claim) {
    if (holds) return;
    failures++;
    print("false: ");
    print(claim);
    print("\n");
}

#define EXPECT(claim) expect(claim, #claim)

#endif
