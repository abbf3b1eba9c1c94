/* Compiles a datatype into a copy plan, after libpack (Schneider, Kjolstad and Hoefler, 2013), which does so at commit.
 * We wait for the second use, since many types have only one. An attribute tells us when a handle dies.
 */
#include "pack/copier.h"

#include <stdlib.h>

#include "base/lock.h"
#include "base/table.h"
#include "core/gpu.h"
#include "pack/contents.h"
#include "pack/decode.h"
#include "pack/indices.h"
#include "pack/kernels.h"
#include "pack/walk.h"

/* The lock guards the first three. The others are fixed once "route" is ROUTE_PLAN. */
struct copier {
    enum route route;
    bool is_due;
    int holders;
    struct layout *layout;
    MPI_Count extent;
};

static struct table copiers;
static int keyval;

struct copier *copier_hold(struct copier *copier)
{
    lock_take();
    copier->holders++;
    lock_release();
    return copier;
}

void copier_release(struct copier *copier)
{
    if (!copier)
        return;
    lock_take();
    bool is_last = --copier->holders == 0;
    lock_release();
    if (is_last) {
        layout_release(copier->layout);
        free(copier);
    }
}

static int type_delete(MPI_Datatype type, int key, void *value, void *extra)
{
    (void)key, (void)value, (void)extra;
    lock_take();
    struct copier *copier = table_remove(&copiers, KEY_OF(type));
    lock_release();
    copier_release(copier);
    return MPI_SUCCESS;
}

void copiers_open(void)
{
    kernels_open(64);
    PMPI_Type_create_keyval(MPI_TYPE_NULL_COPY_FN, type_delete, &keyval, NULL);
}

static void entry_release(void *copier)
{
    copier_release(copier);
}

void copiers_close(void)
{
    table_clear(&copiers, entry_release);
}

static bool type_is_gapless(MPI_Datatype type)
{
    MPI_Count size, lower, extent;
    PMPI_Type_size_x(type, &size);
    PMPI_Type_get_extent_x(type, &lower, &extent);
    return size == extent;
}

enum route copier_expect(MPI_Datatype type)
{
    bool is_predefined = type_is_predefined(type), is_basic = is_predefined && type_is_gapless(type);
    enum route route = is_basic ? ROUTE_BASIC : ROUTE_FIRST_USE;
#ifdef SMPI_H
    /* A simulation gains nothing from our real speed, so no type is kept or compiled. */
    return route;
#endif
    struct copier *copier = malloc(sizeof *copier);
    enum route unkept = is_basic ? ROUTE_BASIC : ROUTE_NO_MEMORY;
    if (!copier)
        return unkept;
    *copier = (struct copier){.route = route, .is_due = !is_basic, .holders = 1};
    lock_take();
    const struct copier *kept = table_try_add(&copiers, KEY_OF(type), copier);
    lock_release();
    if (kept != copier)
        free(copier);
    else if (!is_predefined)
        PMPI_Type_set_attr(type, keyval, NULL);
    return kept ? route : unkept;
}

static enum route copier_compile(struct copier *copier, MPI_Datatype type)
{
    MPI_Count lower;
    PMPI_Type_get_extent_x(type, &lower, &copier->extent);
    struct layout *layout = type_decode(type);
    enum route route = !layout ? ROUTE_UNREADABLE : layout->is_spoilt ? ROUTE_NO_MEMORY : ROUTE_PLAN;
    if (route == ROUTE_PLAN)
        layout_index(copier->layout = layout);
    else
        layout_release(layout);
    lock_take();
    copier->route = route;
    lock_release();
    return route;
}

struct copier *copier_find(MPI_Datatype type, enum route *route)
{
    lock_take();
    struct copier *copier = table_find(&copiers, KEY_OF(type));
    *route = copier ? copier->route : ROUTE_FIRST_USE;
    /* One thread compiles, and the others make do with the library meanwhile. */
    bool is_due = copier && copier->is_due, is_held = is_due || *route == ROUTE_PLAN;
    if (is_held) {
        copier->is_due = false;
        copier->holders++;
    }
    lock_release();
    if (is_due && (*route = copier_compile(copier, type)) != ROUTE_PLAN)
        copier_release(copier);
    return *route == ROUTE_PLAN ? copier : NULL;
}

MPI_Count copier_bytes(const struct copier *copier, MPI_Count count)
{
    MPI_Count bytes;
    return count < 0 || __builtin_mul_overflow(count, copier->layout->bytes, &bytes) ? -1 : bytes;
}

char *copier_start(const struct copier *copier, const void *buffer)
{
    return (char *)((uintptr_t)buffer + (uintptr_t)copier->layout->low);
}

bool copier_is_run(const struct copier *copier, MPI_Count count)
{
    return layout_is_run(copier->layout) && (count == 1 || copier->extent == copier->layout->bytes);
}

bool copier_meets_device(const struct copier *copier, const void *buffer)
{
    /* Absolute addresses may join several allocations. */
    return gpu_holds(copier_start(copier, buffer)) ||
           (buffer == MPI_BOTTOM && gpu_holds((const void *)(uintptr_t)(copier->layout->high - 1)));
}

void copier_pack(const struct copier *copier, void *packed, const void *buffer, MPI_Count count)
{
    layout_walk(copier->layout, (uintptr_t)buffer, (uintptr_t)packed, count, copier->extent, true);
}

void copier_unpack(const struct copier *copier, const void *packed, void *buffer, MPI_Count count)
{
    layout_walk(copier->layout, (uintptr_t)buffer, (uintptr_t)packed, count, copier->extent, false);
}
