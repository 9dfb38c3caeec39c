// What a vendor's start-up file would do for a Cortex-M, and `print`. It reports through semihosting,
// as QEMU and debuggers offer it. One file of a program includes it, and links with board.ld.

#ifndef STARTUP_H
#define STARTUP_H

#include <stdint.h>

int main(void);

enum { PRINT = 0x04, EXIT = 0x18, FAILURE = 0x20023, SUCCESS = 0x20026 };

static void ask_debugger(int request, const void *argument) {
    register int r0 __asm__("r0") = request;
    register const void *r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *text) { ask_debugger(PRINT, text); }

static void fault(void) {
    print("fault\n");
    ask_debugger(EXIT, (const void *)FAILURE);
}

extern uint32_t data_in_flash[], data_start[], data_end[], bss_end[], stack_top[];

void reset(void) {
#ifdef __ARM_FP
    // The FPU is off after a reset, and its first instruction would fault. This register is CPACR.
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb\nisb" ::: "memory");
#endif
    const uint32_t *from = data_in_flash;
    for (uint32_t *to = data_start; to < bss_end; to++) *to = to < data_end ? *from++ : 0;
    // An inlined `main` could save the FPU's registers before the FPU is on.
    int (*volatile run)(void) = main;
    ask_debugger(EXIT, (const void *)(run() == 0 ? SUCCESS : FAILURE));
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} VECTORS = {stack_top, {reset, fault, fault}};

#endif
