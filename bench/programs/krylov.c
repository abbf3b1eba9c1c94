/* Solves Poisson's equation on a cube with PETSc's conjugate gradients and Jacobi's preconditioner, and times the solve.
 *
 *   krylov SIDE
 */
#include <petscdmda.h>
#include <petscksp.h>

static PetscErrorCode laplacian_fill(DM grid, Mat matrix, PetscInt side)
{
    static const PetscScalar weights[] = {6, -1, -1, -1, -1, -1, -1};
    DMDALocalInfo own;
    PetscCall(DMDAGetLocalInfo(grid, &own));
    for (PetscInt point = 0; point < own.xm * own.ym * own.zm; point++) {
        MatStencil centre = {.i = own.xs + point % own.xm, .j = own.ys + point / own.xm % own.ym,
                             .k = own.zs + point / own.xm / own.ym};
        MatStencil columns[7] = {centre};
        PetscInt count = 1;
        for (int face = 0; face < 6; face++) {
            MatStencil next = centre;
            PetscInt *moved = face < 2 ? &next.i : face < 4 ? &next.j : &next.k;
            *moved += face % 2 ? 1 : -1;
            if (*moved >= 0 && *moved < side)
                columns[count++] = next;
        }
        PetscCall(MatSetValuesStencil(matrix, 1, &centre, count, columns, weights, INSERT_VALUES));
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

int main(int argc, char **argv)
{
    DM grid;
    Mat matrix;
    Vec solution, source;
    KSP solver;
    PC preconditioner;
    PetscInt side = atoi(argv[1]), iterations;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR,
                           side, side, side, PETSC_DECIDE, PETSC_DECIDE, PETSC_DECIDE, 1, 1, NULL, NULL, NULL, &grid));
    PetscCall(DMSetUp(grid));
    PetscCall(DMCreateMatrix(grid, &matrix));
    PetscCall(laplacian_fill(grid, matrix, side));
    PetscCall(MatCreateVecs(matrix, &solution, &source));
    PetscCall(VecSet(source, 1));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &solver));
    PetscCall(KSPSetOperators(solver, matrix, matrix));
    PetscCall(KSPSetType(solver, KSPCG));
    PetscCall(KSPGetPC(solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCJACOBI));
    PetscCall(KSPSetErrorIfNotConverged(solver, PETSC_TRUE));
    PetscCall(KSPSetUp(solver));
    double began = MPI_Wtime();
    PetscCall(KSPSolve(solver, source, solution));
    PetscCall(KSPGetIterationNumber(solver, &iterations));
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%.3f seconds for %d iterations\n", MPI_Wtime() - began, (int)iterations));
    return PetscFinalize();
}
