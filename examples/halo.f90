! A halo exchange around a ring, in Fortran. It checks what it receives, and reports where its ranks ran.
!
!   mpifort -O2 halo.f90 -o halo
!   splace run -N 2 --ntasks-per-node 4 --pattern auto ./halo
program halo
  use mpi
  implicit none
  integer :: rank, ranks, length, error, left, right, from_left, from_right, wrong, other
  character(len=MPI_MAX_PROCESSOR_NAME) :: host
  character(len=MPI_MAX_PROCESSOR_NAME), allocatable :: hosts(:)

  call MPI_Init(error)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, error)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, error)
  call MPI_Get_processor_name(host, length, error)

  left = modulo(rank - 1, ranks)
  right = modulo(rank + 1, ranks)
  call MPI_Sendrecv(rank, 1, MPI_INTEGER, right, 0, from_left, 1, MPI_INTEGER, left, 0, &
                    MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
  call MPI_Sendrecv(rank, 1, MPI_INTEGER, left, 1, from_right, 1, MPI_INTEGER, right, 1, &
                    MPI_COMM_WORLD, MPI_STATUS_IGNORE, error)
  wrong = count([from_left /= left, from_right /= right])
  call MPI_Allreduce(MPI_IN_PLACE, wrong, 1, MPI_INTEGER, MPI_SUM, MPI_COMM_WORLD, error)

  allocate (hosts(0:ranks - 1))
  call MPI_Gather(host, len(host), MPI_CHARACTER, hosts, len(host), MPI_CHARACTER, 0, MPI_COMM_WORLD, error)
  if (rank == 0) then
    print '("rank ", i0, " host ", a)', (other, trim(hosts(other)), other=0, ranks - 1)
    print '("halo: ", a)', trim(merge('correct', 'WRONG  ', wrong == 0))
  end if
  call MPI_Finalize(error)
  if (wrong /= 0) stop 1
end program halo
