MEMORY {
    FLASH : ORIGIN = 0x80000000, LENGTH = 4M
    RAM : ORIGIN = 0x80400000, LENGTH = 64K
}
ENTRY(start)
stack_top = ORIGIN(RAM) + LENGTH(RAM);
SECTIONS {
    .text : { *(.text.start) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) } > FLASH
    .data : { *(.data .data.* .sdata .sdata.* .bss .bss.* .sbss .sbss.*) . = ALIGN(8); free_memory = .; } > RAM
    /DISCARD/ : { *(.eh_frame) }
}
