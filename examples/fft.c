/* Two-dimensional FFTs on a square grid of ranks. Each column of the grid transforms one field, a slab of rows to a rank,
 * and transposes it with an all-to-all. The field is one plane wave, so its spectrum must be one peak.
 */
#include <complex.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>

enum { SIDE = 4, POINTS = 64, ROWS = POINTS / SIDE, WAVE_X = 3, WAVE_Y = 21 };
typedef double complex slab[ROWS][POINTS];

static double complex turn(double fraction)
{
    return cexp(2 * acos(-1) * I * fraction);
}

/* Cooley and Tukey's, from every "stride"-th value of "in". */
static void fft(const double complex *in, double complex *out, int count, int stride)
{
    if (count == 1) {
        *out = *in;
        return;
    }
    int half = count / 2;
    fft(in, out, half, 2 * stride);
    fft(in + stride, out + half, half, 2 * stride);
    for (int index = 0; index < half; index++) {
        double complex even = out[index], odd = out[half + index] * turn(-(double)index / count);
        out[index] = even + odd;
        out[half + index] = even - odd;
    }
}

static void slab_transpose(slab from, slab to, MPI_Comm column)
{
    static double complex sent[POINTS][ROWS], received[SIDE][ROWS][ROWS];
    for (int row = 0; row < ROWS; row++)
        for (int point = 0; point < POINTS; point++)
            sent[point][row] = from[row][point];
    MPI_Alltoall(sent, ROWS * ROWS, MPI_C_DOUBLE_COMPLEX, received, ROWS * ROWS, MPI_C_DOUBLE_COMPLEX, column);
    for (int row = 0; row < ROWS; row++)
        for (int point = 0; point < POINTS; point++)
            to[row][point] = received[point / ROWS][row][point % ROWS];
}

/* Returns the number of frequencies in this rank's slab that are not what the wave gives. */
static int wave_transform(int first_row, MPI_Comm column)
{
    static slab field, spectrum;
    for (int row = 0; row < ROWS; row++) {
        for (int point = 0; point < POINTS; point++)
            field[row][point] = turn((double)(WAVE_X * (first_row + row) + WAVE_Y * point) / POINTS);
        fft(field[row], spectrum[row], POINTS, 1);
    }
    slab_transpose(spectrum, field, column);
    int wrong = 0;
    for (int row = 0; row < ROWS; row++) {
        fft(field[row], spectrum[row], POINTS, 1);
        for (int point = 0; point < POINTS; point++) {
            int is_peak = first_row + row == WAVE_Y && point == WAVE_X;
            wrong += cabs(spectrum[row][point] - is_peak * POINTS * POINTS) > 1e-6;
        }
    }
    return wrong;
}

int main(int argc, char **argv)
{
    int rank, size, at_home;
    MPI_Comm column, node;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size != SIDE * SIDE) {
        if (rank == 0)
            fprintf(stderr, "fft needs %d ranks\n", SIDE * SIDE);
        MPI_Finalize();
        return 2;
    }
    MPI_Comm_split(MPI_COMM_WORLD, rank % SIDE, rank, &column);
    MPI_Comm_split_type(column, MPI_COMM_TYPE_SHARED, rank, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &at_home);

    int own[] = {wave_transform(rank / SIDE * ROWS, column), SIDE - at_home}, all[2];
    MPI_Reduce(own, all, 2, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("fft: %s, %d of %d blocks cross nodes\n", all[0] ? "WRONG" : "correct", all[1], size * (SIDE - 1));
    MPI_Finalize();
    return own[0] != 0;
}
