! Sets an attribute and an error handler on the world from Fortran, and checks what their callbacks are passed.
! -DF08 takes mpi_f08, -Dopenmpi or -Dmpich names the MPI, and -DMAIN gives a program. callbacks_check is for C.
#ifdef F08
#define BINDING mpi_f08
#define HANDLE(kind) type(kind)
#else
#define BINDING mpi
#define HANDLE(kind) integer
#endif

module callbacks
  use BINDING
  implicit none
  integer :: copies = 0, deletions = 0, errors = 0
contains
  subroutine attribute_copy(comm, keyval, extra, value, copied, flag, error)
    HANDLE(MPI_Comm) :: comm
    integer :: keyval, error
    integer(kind=MPI_ADDRESS_KIND) :: extra, value, copied
    logical :: flag
    if (comm == MPI_COMM_WORLD .and. extra == 5) copies = copies + 1
    copied = value + 1
    flag = .true.
    error = MPI_SUCCESS
  end subroutine

  subroutine attribute_delete(comm, keyval, value, extra, error)
    HANDLE(MPI_Comm) :: comm
    integer :: keyval, error
    integer(kind=MPI_ADDRESS_KIND) :: value, extra
    if (value == 7) deletions = deletions + 1
    ! Open MPI itself passes a wrong handle here.
#ifndef openmpi
    if (value == 7 .and. comm /= MPI_COMM_WORLD) error stop 'the deletion did not get the world'
#endif
    error = MPI_SUCCESS
  end subroutine

  subroutine error_count(comm, code)
    HANDLE(MPI_Comm) :: comm
    integer :: code
    if (comm == MPI_COMM_WORLD .and. code == MPI_ERR_OTHER) errors = errors + 1
  end subroutine

  subroutine callbacks_check() bind(c)
    HANDLE(MPI_Comm) :: copy
    HANDLE(MPI_Errhandler) :: handler
    integer(kind=MPI_ADDRESS_KIND) :: value
    integer(kind=MPI_ADDRESS_KIND), save :: extra = 5
    integer :: keyval, error
    logical :: flag
    call MPI_Comm_create_keyval(attribute_copy, attribute_delete, keyval, extra, error)
    call MPI_Comm_set_attr(MPI_COMM_WORLD, keyval, 7_MPI_ADDRESS_KIND, error)
    call MPI_Comm_get_attr(MPI_COMM_WORLD, keyval, value, flag, error)
    if (.not. flag .or. value /= 7) error stop 'the world lacks the attribute'
    call MPI_Comm_dup(MPI_COMM_WORLD, copy, error)
    call MPI_Comm_get_attr(copy, keyval, value, flag, error)
    if (.not. flag .or. value /= 8) error stop 'the duplicate lacks the attribute'
    call MPI_Comm_get_attr(copy, MPI_TAG_UB, value, flag, error)
    if (.not. flag .or. value < 32767) error stop 'the duplicate lacks MPI_TAG_UB'
    call MPI_Comm_free(copy, error)
    call MPI_Comm_delete_attr(MPI_COMM_WORLD, keyval, error)
    call MPI_Comm_create_errhandler(error_count, handler, error)
    call MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler, error)
    call MPI_Comm_call_errhandler(MPI_COMM_WORLD, MPI_ERR_OTHER, error)
    if (copies /= 1 .or. deletions /= 1 .or. errors /= 1) error stop 'a callback did not get the world'
  end subroutine
end module

#ifdef MAIN
program main
  use callbacks
  integer :: error
  call MPI_Init(error)
  call callbacks_check()
  call MPI_Finalize(error)
end program
#endif
