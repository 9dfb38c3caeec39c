// Runs the example, and prints its peak stack, and the ticks of it and of a loop of known length.

#include "report.h"

#define main example
#define print_number print_in_example
#include "../examples/board.c"
#undef main
#undef print_number

#define REGISTER(address) (*(volatile uint32_t *)(address))

// SysTick counts down in 24 bits.
static uint32_t ticks_since(uint32_t start) { return (start - REGISTER(0xe000e018)) & 0xffffff; }

int main(void) {
    const uint32_t paint = 0x5a5aa5a5;
    int (*volatile run)(void) = example;
    uint32_t *top, rounds = 1000000;
    REGISTER(0xe000e014) = 0xffffff, REGISTER(0xe000e018) = 0, REGISTER(0xe000e010) = 5;

    uint32_t start = REGISTER(0xe000e018);
    __asm__ volatile(".syntax unified\n1: subs %0, #1\nbne 1b" : "+l"(rounds) : : "cc");
    uint32_t known = ticks_since(start);

    __asm__ volatile("mov %0, sp" : "=r"(top));
    volatile uint32_t *word;
    for (word = bss_end; word < top; word++) *word = paint;
    start = REGISTER(0xe000e018);
    EXPECT(run() == 0);
    uint32_t ticks = ticks_since(start);
    for (word = bss_end; *word == paint;) word++;
    EXPECT(word > bss_end);

    print_number(4 * (size_t)(top - word)), print_number(ticks), print_number(known);
    return failures != 0;
}
