# Passes three doubles to the next rank. Python opens the MPI library only when it imports this module.
from array import array

from mpi4py import MPI

world = MPI.COMM_WORLD
values = array("d", [world.rank] * 3)
world.Sendrecv_replace(values, dest=(world.rank + 1) % world.size, source=(world.rank - 1) % world.size)
assert values[0] == (world.rank - 1) % world.size
