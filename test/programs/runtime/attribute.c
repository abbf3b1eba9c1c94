/* Sets an attribute on the world and deletes it again, and has attribute.f90 look for it each time. */
#include "check.h"

void attribute_find_(MPI_Fint *keyval, MPI_Fint *found);

int main(int argc, char **argv)
{
    MPI_Fint keyval, found;
    MPI_Init(&argc, &argv);
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, MPI_COMM_NULL_DELETE_FN, &keyval, NULL);
    MPI_Comm_set_attr(MPI_COMM_WORLD, keyval, &found);
    attribute_find_(&keyval, &found);
    CHECK(found);
    MPI_Comm_delete_attr(MPI_COMM_WORLD, keyval);
    attribute_find_(&keyval, &found);
    CHECK(!found);
    MPI_Finalize();
    return 0;
}
