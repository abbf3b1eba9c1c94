#define _GNU_SOURCE

#include "adapter.h"

#include <fnmatch.h>
#include <stdio.h>
#include <unistd.h>

/* As in src/launch/helper/program-variables.ts. */
static const char *const SETTINGS[] = {
    "UCX_NET_DEVICES", "UCX_TLS", "UCX_MAX_*_RAILS", "NCCL_IB_HCA", "NVSHMEM_HCA_*", "HCOLL_MAIN_IB", "PSM3_NIC",
    "MPICH_OFI_NIC_*", "MV[2P]_IBA_HCA", "MV[2P]_NUM_HCAS", "MV[2P]_NUM_PORTS", "MV[2P]_DEFAULT_PORT",
    "MV[2P]_PROCESS_TO_RAIL_MAPPING", "MV[2P]_RAIL_SHARING_POLICY", "M*_CH4_OFI_PREF_NIC", "M*_CH4_OFI_MAX_NICS",
    "FI_PROVIDER", "FI_VERBS_IFACE", "FI_VERBS_DEVICE_NAME", "*btl_openib_if_??clude", "*_ucx_devices", "*_ucx_tls",
};

static const char *const FILES[] = {
    "/etc/ucx/ucx.conf", "/etc/nccl.conf", "/etc/mvapich2.conf", "/etc/mvapich.conf", "/etc/mpich.conf",
    "/etc/openmpi/openmpi-mca-params.conf",
};

static bool line_chooses(const char *line)
{
    char name[128];
    if (sscanf(line, " %127[A-Za-z0-9_]", name) != 1)
        return false;
    for (size_t index = 0; index < sizeof SETTINGS / sizeof *SETTINGS; index++)
        if (fnmatch(SETTINGS[index], name, 0) == 0)
            return true;
    return false;
}

static bool file_chooses(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    bool chooses = false;
    for (char line[4096]; !chooses && fgets(line, sizeof line, file);)
        chooses = line_chooses(line);
    fclose(file);
    return chooses;
}

bool adapter_is_chosen(void)
{
    for (char **entry = environ; entry && *entry; entry++)
        if (line_chooses(*entry))
            return true;
    for (size_t index = 0; index < sizeof FILES / sizeof *FILES; index++)
        if (file_chooses(FILES[index]))
            return true;
    return false;
}
