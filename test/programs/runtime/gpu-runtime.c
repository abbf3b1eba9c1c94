/* Stands in for libcuda or libamdhip64, with the calls that tell what kind of memory an address is in. */
char device_memory[64];

static int last_error;

static int is_device(const void *address)
{
#ifdef ALL_ON_DEVICE
    return address != 0;
#endif
    return (const char *)address >= device_memory && (const char *)address < device_memory + sizeof device_memory;
}

int cuPointerGetAttribute(unsigned *value, int attribute, const void *address)
{
    if (attribute != 2 || !is_device(address))
        return 1;
    *value = 2;
    return 0;
}

int hipPointerGetAttribute(unsigned *value, int attribute, const void *address)
{
    return last_error = cuPointerGetAttribute(value, attribute, address);
}

int hipPeekAtLastError(void)
{
    return last_error;
}

int hipGetLastError(void)
{
    int error = last_error;
    last_error = 0;
    return error;
}
