/* Defining FLASH_BYTES makes room for all jobs in one image. */
MEMORY {
    FLASH : ORIGIN = 0x00000000, LENGTH = DEFINED(FLASH_BYTES) ? FLASH_BYTES : 256K
    RAM : ORIGIN = 0x20000000, LENGTH = 16K
}
