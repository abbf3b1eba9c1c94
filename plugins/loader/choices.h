/* What splace knew before the launch. src/libsplace/loader/build.ts writes the definitions. */
#ifndef SPLACE_CHOICES_H
#define SPLACE_CHOICES_H

struct choice {
    /* The real path of an MPI library, and of the libsplace for it. The second is NULL if none could be built. */
    const char *library, *libsplace;
};

/* The last has no library. */
extern const struct choice choices[];

/* Where to leave the path of any other library, for the next run. */
extern const char met_folder[];

#endif
