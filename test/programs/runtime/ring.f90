! Passes three doubles to the next rank, through the 2008 bindings.
program ring
  use mpi_f08
  implicit none
  integer :: rank, ranks
  double precision :: values(3)

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  values = rank
  call MPI_Sendrecv_replace(values, 3, MPI_DOUBLE_PRECISION, modulo(rank + 1, ranks), 0, modulo(rank - 1, ranks), 0, &
                            MPI_COMM_WORLD, MPI_STATUS_IGNORE)
  call MPI_Finalize()
  if (nint(values(1)) /= modulo(rank - 1, ranks)) stop 1
end program ring
