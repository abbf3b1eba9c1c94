#define _POSIX_C_SOURCE 200809L

#include "gpus.h"

#include <stdlib.h>
#include <string.h>

#define MOST_GPUS 256
#define LIST_SIZE 16384
#define INTEL_VARIABLE "ZE_AFFINITY_MASK"

static const char *const VARIABLES[] = {
    "CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "GPU_DEVICE_ORDINAL", INTEL_VARIABLE, "HIP_VISIBLE_DEVICES",
};
enum { VARIABLE_COUNT = sizeof VARIABLES / sizeof *VARIABLES };

struct list {
    int count;
    char *entries[MOST_GPUS];
    char text[LIST_SIZE];
};

static void list_parse(struct list *list, const char *text)
{
    list->count = 0;
    if (!text || strlen(text) >= sizeof list->text)
        return;
    strcpy(list->text, text);
    for (char *entry = strtok(list->text, ","); entry && list->count < MOST_GPUS; entry = strtok(NULL, ","))
        list->entries[list->count++] = entry;
}

/* Returns -1 if the list lacks the entry. */
static int list_find(const struct list *list, const char *entry)
{
    for (int place = 0; place < list->count; place++)
        if (strcmp(list->entries[place], entry) == 0)
            return place;
    return -1;
}

static bool has_list(const char *variable)
{
    const char *list = getenv(variable);
    return list && *list && strcmp(list, "NoDevFiles") != 0;
}

/* Returns the first of the variables that holds a list, or NULL. */
static const char *variable_in_use(void)
{
    for (int index = 0; index < VARIABLE_COUNT; index++)
        if (has_list(VARIABLES[index]))
            return VARIABLES[index];
    return NULL;
}

const char *gpus_visible(void)
{
    const char *variable = variable_in_use();
    return variable ? getenv(variable) : NULL;
}

const char *gpus_granted(void)
{
    const char *list = getenv("SLURM_STEP_GPUS");
    return list && *list ? list : gpus_visible();
}

/* The place of a GPU in the visible list. One that is not there gives way to one that is. */
static int place_of(const char *number, const struct list *granted, const struct list *visible)
{
    int place = list_find(granted->count == visible->count ? granted : visible, number);
    return place >= 0 ? place : (int)(strtoul(number, NULL, 10) % (unsigned long)visible->count);
}

static bool is_gpu_variable(const char *name)
{
    for (int index = 0; index < VARIABLE_COUNT; index++)
        if (strcmp(name, VARIABLES[index]) == 0)
            return true;
    return false;
}

static void entry_append(char *text, const char *entry)
{
    strcat(strcat(text, *text ? "," : ""), entry);
}

void gpus_choose(const char *variable, const char *numbers, const char *assumed_numbers, struct gpu_wishes wishes)
{
    static struct list wanted, assumed, granted, visible;
    char chosen[LIST_SIZE + 1] = "", own[LIST_SIZE + 1] = "";
    bool taken[MOST_GPUS] = {false};
    list_parse(&wanted, numbers);
    list_parse(&assumed, assumed_numbers);
    list_parse(&granted, gpus_granted());
    list_parse(&visible, gpus_visible() ? gpus_visible() : gpus_granted() || assumed_numbers ? gpus_granted() : numbers);
    if (visible.count == 0 || !is_gpu_variable(variable) || (assumed_numbers && assumed.count != visible.count))
        return;
    for (int index = 0; index < wanted.count + (wishes.keeps_all ? visible.count : 0); index++) {
        bool is_own = index < wanted.count;
        int place = is_own ? place_of(wanted.entries[index], assumed_numbers ? &assumed : &granted, &visible)
                           : index - wanted.count;
        if (!taken[place])
            entry_append(chosen, visible.entries[place]);
        if (!taken[place] && is_own && granted.count == visible.count)
            entry_append(own, granted.entries[place]);
        taken[place] = true;
    }
    if (wishes.only_reorders && (!gpus_visible() || strcmp(chosen, gpus_visible()) == 0))
        return;
    if (!has_list(variable) && variable_in_use())
        variable = variable_in_use();
    bool has_intel = has_list(INTEL_VARIABLE);
    for (int index = 0; index < VARIABLE_COUNT; index++)
        unsetenv(VARIABLES[index]);
    /* Intel's list narrows no other, and the plan does not know Intel's GPUs from NVIDIA's. */
    if (has_intel)
        setenv(INTEL_VARIABLE, chosen, 1);
    setenv(variable, chosen, 1);
    if (wishes.tells_slurm && *own)
        setenv("SLURM_STEP_GPUS", own, 1);
    /* CUDA would otherwise number the GPUs by speed, and not as Slurm and nvidia-smi do. */
    if (strcmp(variable, VARIABLES[0]) == 0)
        setenv("CUDA_DEVICE_ORDER", "PCI_BUS_ID", 0);
}
