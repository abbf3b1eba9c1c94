! Reads the attributes that attribute.c has set on the world.
subroutine attribute_find(keyval, found)
  use mpi
  integer keyval, found, error
  integer(kind=MPI_ADDRESS_KIND) value
  logical flag
  call MPI_Comm_get_attr(MPI_COMM_WORLD, keyval, value, flag, error)
  found = merge(1, 0, flag)
end subroutine
