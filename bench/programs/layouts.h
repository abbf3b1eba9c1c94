/* Look-alikes of the sixteen layouts of DDTBench (Schneider, Gerstenberger and Hoefler, 2013), each as a datatype
 * and as the loop that a programmer would write. The paper gives no sizes, so these are ours.
 */
#include <mpi.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* A loop is written once, and compiled for each direction with all its sizes known. */
#define LOOP static inline __attribute__((always_inline)) void
#define MOVE(place, count)                                                                                             \
    (is_packing ? memcpy(packed, &(place), (count) * sizeof(place))                                                    \
                : memcpy(&(place), packed, (count) * sizeof(place)),                                                   \
     packed += (count) * sizeof(place))
#define FOR(index, from, to) for (int index = from; index < to; index++)

enum { WRF_X = 48, WRF_Z = 30, WRF_Y = 40, WRF_HALO = 3, WRF_FLAT = 4, WRF_DEEP = 5 };
enum { MILC_SITES = 32, MILC_ROWS = 16, MG = 66, LU = 64, FFT = 256, FFT_SHARE = 64, MT_ROWS = 6, MT_POINTS = 2000 };
enum { ATOMS = 20000, GHOSTS = 2000, ATOM_FIELDS = 5, POINTS = 40000, BORDER = 3000 };

/* The layouts share one piece of memory, which is the buffer of every type. */
static union {
    struct {
        float flat[WRF_FLAT][WRF_Y][WRF_X], deep[WRF_DEEP][WRF_Y][WRF_Z][WRF_X];
    } wrf;
    float milc[MILC_ROWS][MILC_SITES][6];
    double mg[MG][MG][MG], lu[LU][LU][5], fft[FFT_SHARE][FFT][2];
    struct {
        double positions[ATOMS][3], fields[ATOM_FIELDS][ATOMS];
    } atoms;
    float ocean[POINTS], mantle[2][POINTS][3], mt[MT_POINTS][MT_ROWS];
} data __attribute__((aligned(64)));

static int ghosts[GHOSTS], border[BORDER];

/* A sorted random choice. */
static void indices_choose(int *chosen, int count, int among)
{
    for (int index = 0; count > 0; index++) {
        if (rand() % (among - index) < count) {
            *chosen++ = index;
            count--;
        }
    }
}

static MPI_Datatype vector_of(int count, int length, MPI_Aint stride_bytes, MPI_Datatype element)
{
    MPI_Datatype type;
    MPI_Type_create_hvector(count, length, stride_bytes, element, &type);
    return type;
}

static MPI_Datatype row_of(int count, MPI_Datatype element)
{
    MPI_Datatype type;
    MPI_Type_contiguous(count, element, &type);
    return type;
}

static MPI_Datatype choice_of(int count, const int *indices, MPI_Datatype element)
{
    MPI_Datatype type;
    MPI_Type_create_indexed_block(count, 1, indices, element, &type);
    return type;
}

static MPI_Datatype columns_of(int rows, int columns, int element_bytes, MPI_Datatype element)
{
    MPI_Datatype column;
    MPI_Type_create_resized(vector_of(rows, 1, columns * element_bytes, element), 0, element_bytes, &column);
    return row_of(columns, column);
}

struct fields {
    int count, lengths[16];
    MPI_Aint offsets[16];
    MPI_Datatype types[16];
};

static void field_add(struct fields *fields, const void *start, MPI_Datatype type)
{
    fields->lengths[fields->count] = 1;
    fields->offsets[fields->count] = (const char *)start - (const char *)&data;
    fields->types[fields->count++] = type;
}

static MPI_Datatype struct_of(const struct fields *fields)
{
    MPI_Datatype type;
    MPI_Type_create_struct(fields->count, fields->lengths, fields->offsets, fields->types, &type);
    return type;
}

static MPI_Datatype wrf_part(int depth, int rows, int columns, bool is_subarray)
{
    MPI_Datatype type;
    if (!is_subarray)
        return vector_of(rows, 1, depth * WRF_X * 4, vector_of(depth, columns, WRF_X * 4, MPI_FLOAT));
    MPI_Type_create_subarray(3, (int[]){WRF_Y, depth, WRF_X}, (int[]){rows, depth, columns},
                             (int[]){WRF_HALO, 0, WRF_HALO}, MPI_ORDER_C, MPI_FLOAT, &type);
    return type;
}

static MPI_Datatype wrf_type(int rows, int columns, bool is_subarray)
{
    struct fields fields = {0};
    int start = is_subarray ? 0 : WRF_HALO;
    FOR(field, 0, WRF_FLAT)
        field_add(&fields, &data.wrf.flat[field][start][start], wrf_part(1, rows, columns, is_subarray));
    FOR(field, 0, WRF_DEEP)
        field_add(&fields, &data.wrf.deep[field][start][0][start], wrf_part(WRF_Z, rows, columns, is_subarray));
    return struct_of(&fields);
}

LOOP wrf_loop(char *packed, bool is_packing, int rows, int columns)
{
    FOR(field, 0, WRF_FLAT) FOR(y, WRF_HALO, WRF_HALO + rows) MOVE(data.wrf.flat[field][y][WRF_HALO], columns);
    FOR(field, 0, WRF_DEEP) FOR(y, WRF_HALO, WRF_HALO + rows) FOR(z, 0, WRF_Z)
        MOVE(data.wrf.deep[field][y][z][WRF_HALO], columns);
}

static MPI_Datatype mg_type(MPI_Datatype face)
{
    struct fields fields = {0};
    field_add(&fields, &data.mg[1][1][1], face);
    return struct_of(&fields);
}

static MPI_Datatype atoms_type(int field_count)
{
    struct fields fields = {0};
    field_add(&fields, data.atoms.positions, choice_of(GHOSTS, ghosts, row_of(3, MPI_DOUBLE)));
    FOR(field, 0, field_count) field_add(&fields, data.atoms.fields[field], choice_of(GHOSTS, ghosts, MPI_DOUBLE));
    return struct_of(&fields);
}

LOOP atoms_loop(char *packed, bool is_packing, int field_count)
{
    FOR(ghost, 0, GHOSTS) MOVE(data.atoms.positions[ghosts[ghost]], 1);
    FOR(field, 0, field_count) FOR(ghost, 0, GHOSTS) MOVE(data.atoms.fields[field][ghosts[ghost]], 1);
}

static MPI_Datatype mantle_type(void)
{
    struct fields fields = {0};
    FOR(region, 0, 2) field_add(&fields, data.mantle[region], choice_of(BORDER, border, row_of(3, MPI_FLOAT)));
    return struct_of(&fields);
}

#define WRF_X_FACE WRF_Y - 2 * WRF_HALO, WRF_HALO
#define WRF_Y_FACE WRF_HALO, WRF_X - 2 * WRF_HALO

/* Each has a name, a type and a loop. */
#define LAYOUTS(LAYOUT)                                                                                                \
    LAYOUT(WRF_x_vec, wrf_type(WRF_X_FACE, false), wrf_loop(packed, is_packing, WRF_X_FACE))                           \
    LAYOUT(WRF_x_sa, wrf_type(WRF_X_FACE, true), wrf_loop(packed, is_packing, WRF_X_FACE))                             \
    LAYOUT(WRF_y_vec, wrf_type(WRF_Y_FACE, false), wrf_loop(packed, is_packing, WRF_Y_FACE))                           \
    LAYOUT(WRF_y_sa, wrf_type(WRF_Y_FACE, true), wrf_loop(packed, is_packing, WRF_Y_FACE))                             \
    LAYOUT(MILC_su3_zd, vector_of(2, 1, 6144, vector_of(8, 8, 768, row_of(6, MPI_FLOAT))),                             \
           FOR(row, 0, MILC_ROWS) MOVE(data.milc[row][0], 8))                                                          \
    LAYOUT(NAS_MG_x, mg_type(vector_of(MG - 2, 1, MG * MG * 8, vector_of(MG - 2, 1, MG * 8, MPI_DOUBLE))),             \
           FOR(z, 1, MG - 1) FOR(y, 1, MG - 1) MOVE(data.mg[z][y][1], 1))                                              \
    LAYOUT(NAS_MG_y, mg_type(vector_of(MG - 2, MG - 2, MG * MG * 8, MPI_DOUBLE)),                                      \
           FOR(z, 1, MG - 1) MOVE(data.mg[z][1][1], (MG - 2)))                                                         \
    LAYOUT(NAS_MG_z, mg_type(vector_of(MG - 2, MG - 2, MG * 8, MPI_DOUBLE)),                                           \
           FOR(y, 1, MG - 1) MOVE(data.mg[1][y][1], (MG - 2)))                                                         \
    LAYOUT(NAS_LU_x, row_of(LU, row_of(5, MPI_DOUBLE)), MOVE(data.lu[0], 1))                                           \
    LAYOUT(NAS_LU_y, vector_of(LU, 1, LU * 40, row_of(5, MPI_DOUBLE)), FOR(y, 0, LU) MOVE(data.lu[y][0], 1))           \
    LAYOUT(LAMMPS_full, atoms_type(ATOM_FIELDS), atoms_loop(packed, is_packing, ATOM_FIELDS))                          \
    LAYOUT(LAMMPS_atomic, atoms_type(3), atoms_loop(packed, is_packing, 3))                                            \
    LAYOUT(SPECFEM3D_oc, choice_of(BORDER, border, MPI_FLOAT), FOR(at, 0, BORDER) MOVE(data.ocean[border[at]], 1))     \
    LAYOUT(SPECFEM3D_cm, mantle_type(), FOR(region, 0, 2) FOR(at, 0, BORDER) MOVE(data.mantle[region][border[at]], 1)) \
    LAYOUT(SPECFEM3D_mt, columns_of(MT_POINTS, MT_ROWS, 4, MPI_FLOAT),                                                 \
           FOR(row, 0, MT_ROWS) FOR(point, 0, MT_POINTS) MOVE(data.mt[point][row], 1))                                 \
    LAYOUT(FFT, columns_of(FFT_SHARE, FFT, 16, MPI_C_DOUBLE_COMPLEX),                                                  \
           FOR(column, 0, FFT) FOR(row, 0, FFT_SHARE) MOVE(data.fft[row][column], 1))
