"""Under mpirun, prints the seconds that an all-reduce takes for one number, and for each byte of a long vector."""
import ctypes
import timeit

IN_PLACE = ctypes.c_void_p(1)
LONG = 1 << 17

mpi = ctypes.CDLL("libmpi.so.40", ctypes.RTLD_GLOBAL)
world, double, add = (ctypes.byref(ctypes.c_char.in_dll(mpi, f"ompi_mpi_{name}")) for name in ("comm_world", "double", "op_sum"))
values, rank = (ctypes.c_double * LONG)(), ctypes.c_int()


def seconds(length: int, calls: int) -> float:
    return min(timeit.repeat(lambda: mpi.MPI_Allreduce(IN_PLACE, values, length, double, add, world), number=calls)) / calls


mpi.MPI_Init(None, None)
mpi.MPI_Comm_rank(world, ctypes.byref(rank))
figures = seconds(1, 2000), seconds(LONG, 50) / ctypes.sizeof(values)
mpi.MPI_Finalize()
if rank.value == 0:
    print(*figures)
