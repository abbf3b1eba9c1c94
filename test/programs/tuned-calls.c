/* For each OPERATION BYTES among its arguments, prints how many messages each rank sends in one plain call on the world.
 * Then it makes the same call in the awkward ways that MPI allows, and prints a line for each wrong result.
 * BYTES is one block, and a multiple of 8. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long sent;

#ifdef OPEN_MPI
/* Open MPI's collectives send through a table of functions, which has isend_init, isend and send side by side. */
#define MESSAGE const void *data, size_t count, MPI_Datatype type, int to, int tag, int mode, MPI_Comm comm
static struct sends {
  int (*init)(MESSAGE, MPI_Request *), (*isend)(MESSAGE, MPI_Request *), (*send)(MESSAGE);
} real;
static int counted_init(MESSAGE, MPI_Request *request) { return sent++, real.init(data, count, type, to, tag, mode, comm, request); }
static int counted_isend(MESSAGE, MPI_Request *request) { return sent++, real.isend(data, count, type, to, tag, mode, comm, request); }
static int counted_send(MESSAGE) { return sent++, real.send(data, count, type, to, tag, mode, comm); }
static void start_counting(void) {
  struct sends *sends = (struct sends *)((void **)dlsym(RTLD_DEFAULT, "mca_pml") + (OMPI_MAJOR_VERSION < 5 ? 9 : 10));
  real = *sends;
  *sends = (struct sends){counted_init, counted_isend, counted_send};
}
#else
/* MPICH hands its messages to UCX. A static program is linked with --wrap for that. */
typedef void *send_call(void *, const void *, size_t, unsigned long, const void *);
static void start_counting(void) {}
#ifdef STATIC
send_call __real_ucp_tag_send_nbx;
void *__wrap_ucp_tag_send_nbx(void *to, const void *data, size_t size, unsigned long tag, const void *how) {
  return sent++, __real_ucp_tag_send_nbx(to, data, size, tag, how);
}
/* hwloc wants these, and Debian has no static libudev. */
void *udev_new(void) { return NULL; }
void udev_unref(void) {}
void udev_device_unref(void) {}
void udev_device_get_property_value(void) {}
void udev_device_new_from_subsystem_sysname(void) {}
#else
void *ucp_tag_send_nbx(void *to, const void *data, size_t size, unsigned long tag, const void *how) {
  return sent++, ((send_call *)dlsym(RTLD_NEXT, "ucp_tag_send_nbx"))(to, data, size, tag, how);
}
#endif
#endif

enum way { PLAIN, IN_PLACE, OTHER_TYPES, NOT_COMMUTING, WAYS };
static const char *const WAY_NAMES[] = {"plain", "in place", "with other types", "not commuting"};

/* A word is the map x -> a x + b on 16 bits. Composing those does not commute. */
static unsigned composed(unsigned f, unsigned g) {
  return (f >> 16) * (g >> 16) << 16 | (((f >> 16) * (g & 0xffff) + (f & 0xffff)) & 0xffff);
}

static void compose(void *in, void *inout, int *count, MPI_Datatype *type) {
  int size;
  MPI_Type_size(*type, &size);
  for (int at = 0; at < *count * size / 4; at++) ((unsigned *)inout)[at] = composed(((unsigned *)in)[at], ((unsigned *)inout)[at]);
}

static void add(void *in, void *inout, int *count, MPI_Datatype *type) {
  int size;
  MPI_Type_size(*type, &size);
  for (int at = 0; at < *count * size / 4; at++) ((unsigned *)inout)[at] += ((unsigned *)in)[at];
}

static unsigned word(int rank, int at) { return (rank * 2654435761u + at * 40503u + 977) | 1 << 16; }

static unsigned reduced(int ranks, int at, enum way way) {
  unsigned value = word(0, at);
  for (int rank = 1; rank < ranks; rank++) value = way == NOT_COMMUTING ? composed(value, word(rank, at)) : value + word(rank, at);
  return value;
}

static int is_right(const char *name, int words, int root, enum way way, MPI_Comm comm) {
  int rank, ranks, right = 1;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &ranks);
  const int all = words * ranks, reduces = strstr(name, "reduce") != NULL;
  unsigned *in = malloc(all * sizeof *in), *out = calloc(all, sizeof *out);
  for (int at = 0; at < all; at++) in[at] = word(rank, at);

  /* Every other rank calls a block one element. In a reduction all must. */
  MPI_Datatype whole, ignored = (MPI_Datatype)0;
  MPI_Type_contiguous(words, MPI_UNSIGNED, &whole);
  MPI_Type_commit(&whole);
  const int is_whole = way == OTHER_TYPES && (reduces || rank % 2 == 0), count = is_whole ? 1 : words;
  const MPI_Datatype type = is_whole ? whole : MPI_UNSIGNED;
  MPI_Op op = MPI_SUM;
  if (way >= OTHER_TYPES) MPI_Op_create(way == OTHER_TYPES ? add : compose, way == OTHER_TYPES, &op);
  const int in_place = way == IN_PLACE && (rank == root || strstr(name, "all") || strstr(name, "reduce-"));
  const void *from = in_place ? MPI_IN_PLACE : in;
  const int from_count = in_place ? 0 : count, root_count = rank == root ? count : 0;
  const MPI_Datatype from_type = in_place ? ignored : type, root_type = rank == root ? type : ignored;
  if (in_place && strstr(name, "gather")) memcpy(out + rank * words, in, words * sizeof *in);
  else if (in_place) memcpy(out, in, all * sizeof *in);

#define EXPECT(length, value) for (int at = 0; at < (length); at++) right &= out[at] == (value)
  if (!strcmp(name, "bcast")) {
    if (rank == root) memcpy(out, in, words * sizeof *in);
    MPI_Bcast(out, count, type, root, comm);
    EXPECT(words, word(root, at));
  } else if (!strcmp(name, "gather")) {
    MPI_Gather(from, from_count, from_type, out, root_count, root_type, root, comm);
    EXPECT(rank == root ? all : 0, word(at / words, at % words));
  } else if (!strcmp(name, "scatter")) {
    MPI_Scatter(in, root_count, root_type, in_place ? MPI_IN_PLACE : out, from_count, from_type, root, comm);
    EXPECT(in_place ? 0 : words, word(root, rank * words + at));
  } else if (!strcmp(name, "allgather")) {
    MPI_Allgather(from, from_count, from_type, out, count, type, comm);
    EXPECT(all, word(at / words, at % words));
  } else if (!strcmp(name, "alltoall")) {
    MPI_Alltoall(from, from_count, from_type, out, count, type, comm);
    EXPECT(all, word(at / words, rank * words + at % words));
  } else if (!strcmp(name, "allreduce")) {
    MPI_Allreduce(from, out, count, type, op, comm);
    EXPECT(words, reduced(ranks, at, way));
  } else if (!strcmp(name, "reduce")) {
    MPI_Reduce(from, rank == root ? out : NULL, count, type, op, root, comm);
    EXPECT(rank == root ? words : 0, reduced(ranks, at, way));
  } else {
    int counts[ranks];
    for (int other = 0; other < ranks; other++) counts[other] = count;
    if (root == 0) MPI_Reduce_scatter(from, out, counts, type, op, comm);
    else MPI_Reduce_scatter_block(from, out, count, type, op, comm);
    EXPECT(words, reduced(ranks, rank * words + at, way));
  }
  if (op != MPI_SUM) MPI_Op_free(&op);
  MPI_Type_free(&whole);
  free(in), free(out);
  return right;
}

/* Rank 0 alone is one side, and broadcasts to the other. */
static int is_right_across(int words, int rank, MPI_Comm across) {
  unsigned *out = calloc(words, sizeof *out);
  int right = 1;
  for (int at = 0; rank == 0 && at < words; at++) out[at] = word(0, at);
  MPI_Bcast(out, words, MPI_UNSIGNED, rank == 0 ? MPI_ROOT : 0, across);
  EXPECT(words, word(0, at));
  free(out);
  return right;
}

int main(int argc, char **argv) {
  int rank, ranks;
  MPI_Comm world = MPI_COMM_WORLD, side, across;
  MPI_Init(&argc, &argv);
  start_counting();
  MPI_Comm_rank(world, &rank);
  MPI_Comm_size(world, &ranks);
  MPI_Comm_split(world, rank > 0, rank, &side);
  MPI_Intercomm_create(side, 0, world, rank == 0, 0, &across);
  for (int arg = 1; arg + 1 < argc; arg += 2) {
    const char *name = argv[arg];
    const int words = atoi(argv[arg + 1]) / 4;
    /* The first call may set things up. */
    is_right(name, words, 0, PLAIN, world);
    long counts[ranks], messages = -sent;
    is_right(name, words, 0, PLAIN, world);
    messages += sent;
    MPI_Gather(&messages, 1, MPI_LONG, counts, 1, MPI_LONG, 0, world);
    if (rank == 0) printf("%s %s:", name, argv[arg + 1]);
    for (int other = 0; rank == 0 && other < ranks; other++) printf(" %ld%s", counts[other], other + 1 < ranks ? "" : "\n");
    if (getenv("PLAIN_ONLY")) continue;
    for (int way = 0; way < WAYS; way++)
      if (!(is_right(name, words, 0, way, world) & is_right(name, words, ranks - 2, way, world) & is_right(name, words, 0, way, side)))
        printf("WRONG %s %s %s\n", name, argv[arg + 1], WAY_NAMES[way]);
    if (!is_right_across(words, rank, across)) printf("WRONG across\n");
  }
  MPI_Finalize();
  return 0;
}
