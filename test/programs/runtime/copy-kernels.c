/* Runs the kernel of every block size, in every width of register, beside memcpy. Prints the number of cases. */
#include <stdio.h>
#include <stdlib.h>

#include "pack/kernels.c"

enum { BLOCKS = 7, GAP = 3, ROOM = BLOCKS * (LONGEST + 2 + GAP) };

static char source[ROOM], wanted[ROOM], got[ROOM];
static int cases;

static void outcome_check(const char *form, int bytes)
{
    if (memcmp(wanted, got, ROOM) != 0) {
        fprintf(stderr, "%s is wrong for blocks of %d bytes\n", form, bytes);
        exit(1);
    }
    memset(got, 0, ROOM);
    cases++;
}

/* The spread side has its blocks in reverse. */
static void size_check(int bytes, bool is_packing)
{
    int32_t offsets[BLOCKS], lengths[BLOCKS];
    const struct kernel *kernel = kernel_for(bytes);
    memset(wanted, 0, ROOM);
    for (int block = 0; block < BLOCKS; block++) {
        int spread = offsets[block] = (BLOCKS - 1 - block) * (bytes + GAP), packed = block * (lengths[block] = bytes);
        memcpy(wanted + (is_packing ? packed : spread), source + (is_packing ? spread : packed), (size_t)bytes);
    }
    struct axis row = {BLOCKS, is_packing ? bytes : -bytes - GAP, is_packing ? -bytes - GAP : bytes};
    kernel->rows(got + (is_packing ? 0 : *offsets), source + (is_packing ? *offsets : 0), bytes,
                 &(struct axis){.count = 1}, &row);
    outcome_check("a row", bytes);
    (is_packing ? kernel->gather : kernel->scatter)(got, source, bytes, offsets, BLOCKS);
    outcome_check("a list", bytes);
    (is_packing ? ragged_gather : ragged_scatter)(got, source, lengths, offsets, BLOCKS);
    outcome_check("a ragged list", bytes);
}

int main(void)
{
    for (int index = 0; index < ROOM; index++)
        source[index] = (char)(1 + index % 251);
    for (int width = 16; width <= 64; width *= 2) {
        kernels_open(width);
        for (int bytes = 1; bytes <= LONGEST + 2; bytes++) {
            size_check(bytes, true);
            size_check(bytes, false);
        }
    }
    printf("%d\n", cases);
}
