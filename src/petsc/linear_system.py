"""A rank's rows of a system in PETSc, and its solution to a given error in the energy norm.

The system is scaled to a unit diagonal, so that norms mean the same on any grading. It is solved by iterative
refinement: PETSc gives a correction for the true residual, until that residual is at rounding level or a later
correction, which measures the error that was left, is within the tolerance. A weak method misses the smooth part of
that error, so the residual must rule out a much larger one too, as in solve/residual.ts. So whatever method and
tolerances the user's options choose, a solution is accurate or is reported as a failure.
"""
import copy
import ctypes

import numpy as np
from petsc4py import PETSc

EPSILON = np.finfo(np.float64).eps
# Corrections go on while the last few of them have halved the residual.
FEW_CORRECTIONS, MOST_CORRECTIONS = 6, 200
MOST_ITERATIONS = 2000
# A correction that only measures the error needs few digits. None is asked for more than the second share.
CHECK_REDUCTION, BEST_REDUCTION = 0.03, 1e-10
# The preconditioned residual understates the error, so the first correction aims this far below the tolerance.
MARGIN = 0.1
# The bound that the residual gives may be this many tolerances, which is a tenth of the estimate.
BOUND_TOLERANCES = 100
# Where our own choice of multigrid fails on at most this many unknowns, they are solved directly.
MOST_FOR_FALLBACK = 200_000

MULTIGRID = {"ksp_type": "cg", "pc_type": "gamg", "mg_levels_pc_type": "sor"}
DIRECT = {"ksp_type": "gmres", "pc_type": "lu"}
SCHWARZ = {"ksp_type": "gmres", "ksp_gmres_restart": 200, "pc_type": "asm", "sub_pc_factor_levels": 1}

HAS_MUMPS = PETSc.Sys.hasExternalPackage("mumps")
GIVEN = set(PETSc.Options().getAll())
REASONS = {value: name for name, value in vars(PETSc.KSP.ConvergedReason).items() if name.startswith("DIVERGED")}
# PETSc's own names, which petsc4py changes.
PC_FAILED = REASONS[PETSc.KSP.ConvergedReason.DIVERGED_PCSETUP_FAILED] = "DIVERGED_PC_FAILED"
REASONS[PETSc.KSP.ConvergedReason.DIVERGED_MAX_IT] = "DIVERGED_ITS"


def unused_options(words):
    """The options that PETSc has not looked at. Those for logs are read only when it ends."""
    library, used = ctypes.CDLL(PETSc.__file__), ctypes.c_int()
    for word in words:
        if word[1:] in GIVEN and not word.startswith(("-log_", "-options_", "-memory_", "-malloc_")):
            library.PetscOptionsUsed(None, word[1:].encode(), ctypes.byref(used))
            if not used.value:
                yield word


class LinearSystem:
    def __init__(self, read):
        """`read` gives the arrays that assembler.ts writes, one after another."""
        block, modes = map(int, read(np.int32))
        rhs, diagonal, fixed = read(), read(), read() != 0
        self.scale = 1 / np.sqrt(np.where(diagonal == 0, 1, np.abs(diagonal)))
        self.fixed, self.held = fixed, rhs[fixed] / diagonal[fixed]
        modes = [read() / self.scale for _ in range(modes)]
        self.matrix = self.read_matrix(read, block)
        self.rhs = self.vector(np.where(fixed, 0, rhs * self.scale))
        scale = self.vector(self.scale)
        self.matrix.diagonalScale(scale, scale)
        scale.destroy()
        self.size = self.matrix.norm(PETSc.NormType.INFINITY)
        if len(modes) >= block:
            self.set_modes([self.vector(mode) for mode in modes])
        self.solver = self.transposed = None

    @staticmethod
    def read_matrix(read, block):
        def integers():
            return read(np.int32).astype(PETSc.IntType, copy=False)

        lengths, inside = integers(), integers()
        sizes = (len(lengths), None)
        # A rank without rows must state its counts too, or PETSc's assembly waits for ever.
        counts = (inside, lengths - inside) if len(lengths) else (0, 0)
        matrix = PETSc.Mat().create()
        matrix.setSizes((sizes, sizes), block)
        matrix.setType("aij")
        matrix.setPreallocationNNZ(counts)
        row, end = matrix.getOwnershipRange()
        while row < end:
            starts, columns, values = integers(), integers(), read()
            rows = np.arange(row, row + len(starts) - 1, dtype=PETSc.IntType)
            matrix.setValuesIJV(starts, columns, values, rowmap=rows)
            row += len(rows)
        matrix.assemble()
        return matrix

    def vector(self, values):
        vector = self.matrix.createVecLeft()
        vector.array[:] = values
        return vector

    def set_modes(self, modes):
        """The constants or rigid motions, which multigrid keeps on its coarse levels. PETSc wants them orthonormal."""
        for k, mode in enumerate(modes):
            for other in modes[:k] * 2:
                mode.axpy(-mode.dot(other), other)
            mode.normalize()
        space = PETSc.NullSpace().create(vectors=modes)
        self.matrix.setNearNullSpace(space)
        for thing in (space, *modes):
            thing.destroy()

    def choose(self, defaults):
        """Makes the solver, with the user's options in place of these."""
        options = PETSc.Options()
        if HAS_MUMPS and options.getString("pc_type", defaults["pc_type"]) in ("lu", "cholesky"):
            defaults = {**defaults, "pc_factor_mat_solver_type": "mumps"}
        self.method = defaults
        self.defaults = [name for name in defaults if name not in GIVEN]
        for name in self.defaults:
            options[name] = defaults[name]
        self.solver = PETSc.KSP().create()
        self.solver.setOperators(self.matrix)
        self.solver.setTolerances(max_it=MOST_ITERATIONS)
        if options.getString("ksp_type") == "cg":
            self.solver.setNormType(PETSc.KSP.NormType.NATURAL)
        self.solver.setFromOptions()

    def drop_solver(self):
        if self.solver:
            self.solver.destroy()
            for name in self.defaults:
                PETSc.Options().delValue(name)
        self.solver = None

    def solve(self, start, tolerance, definite):
        """Takes the whole start vector, and gives this rank's part of the solution with a report."""
        if not self.solver:
            if definite:
                self.matrix.setOption(PETSc.Mat.Option.SPD, True)
            self.choose(MULTIGRID if definite else DIRECT if HAS_MUMPS else SCHWARZ)
        own = self.free_part(start) / self.scale
        x = self.vector(own)
        self.iterations, fallbacks = 0, []
        failure = self.refine(x, self.rhs, tolerance)
        # SOR fails on the singular coarse blocks that tiny aggregates give. Jacobi needs more iterations, but does not.
        if failure == PC_FAILED and "mg_levels_pc_type" in self.defaults and self.solver.getPC().getType() == "gamg":
            fallbacks.append(("jacobi", failure))
            failure = self.retry({**MULTIGRID, "mg_levels_pc_type": "jacobi"}, x, own, tolerance)
        is_ours = not any(name.startswith(("ksp_", "pc_", "mg_")) for name in GIVEN)
        if failure and definite and is_ours and HAS_MUMPS and x.size <= MOST_FOR_FALLBACK:
            fallbacks.append(("mumps", failure))
            failure = self.retry(DIRECT, x, own, 0)
        report = {"iterations": self.iterations, "failure": failure, "fallbacks": fallbacks[-1:]}
        rounding = 1 if failure else self.rounding_error(x, definite)
        solution = x.array * self.scale
        solution[self.fixed] = self.held
        x.destroy()
        return solution, {**report, "roundingError": rounding if rounding <= 1 else 1}

    def invert(self, load, transposed):
        """Takes a whole load, and gives this rank's part of its solution with a report."""
        if transposed:
            # Not every preconditioner can be applied transposed.
            if not self.transposed:
                self.transposed = copy.copy(self)
                self.transposed.matrix = self.matrix.transpose(PETSc.Mat())
                self.transposed.choose(self.method)
            return self.transposed.invert(load, False)
        x, rhs = self.vector(0), self.vector(self.free_part(load) * self.scale)
        self.iterations = 0
        failure = self.refine(x, rhs, 0)
        solution = np.where(self.fixed, 0, x.array * self.scale)
        x.destroy()
        rhs.destroy()
        return solution, {"iterations": self.iterations, "failure": failure}

    def free_part(self, whole):
        return np.where(self.fixed, 0, whole[slice(*self.matrix.getOwnershipRange())])

    def retry(self, defaults, x, start, tolerance):
        self.drop_solver()
        self.choose(defaults)
        x.array[:] = start
        return self.refine(x, self.rhs, tolerance)

    def refine(self, x, rhs, tolerance):
        """Improves x in place. If that fails, it returns the reason."""
        if rhs.norm(PETSc.NormType.INFINITY) == 0:
            x.set(0)
            return None
        residual, correction = x.duplicate(), x.duplicate()
        history, is_settled = [], False
        try:
            for count in range(MOST_CORRECTIONS):
                self.matrix.mult(x, residual)
                residual.aypx(-1, rhs)
                left, floor = residual.norm(), 4 * EPSILON * (self.size * x.norm() + rhs.norm())
                if not np.isfinite(left + floor):
                    return "DIVERGED_NANORINF"
                if left <= floor or is_settled and self.error_bound(x, rhs, left) <= BOUND_TOLERANCES * tolerance:
                    return None
                history.append(left)
                if count > FEW_CORRECTIONS and left > history[-1 - FEW_CORRECTIONS] / 2:
                    break
                is_check = count > 0 and tolerance > 0
                rtol = CHECK_REDUCTION if is_check else np.clip(0.01 * floor / left, BEST_REDUCTION, CHECK_REDUCTION)
                # PETSc gets a residual of length 1, since it takes tiny numbers for a breakdown.
                residual.scale(1 / left)
                limits = {"rtol": rtol, "atol": 0 if is_check else MARGIN * tolerance / left}
                self.solver.setTolerances(**{name: limit for name, limit in limits.items() if f"ksp_{name}" not in GIVEN})
                correction.set(0)
                self.solver.solve(residual, correction)
                self.iterations += self.solver.getIterationNumber()
                reason = self.solver.getConvergedReason()
                if reason < 0:
                    return REASONS.get(reason, f"reason {reason}")
                x.axpy(left, correction)
                is_settled = is_check and 0 < left * abs(correction.dot(residual)) ** 0.5 <= tolerance
            return f"{count} solves that it took for converged left a relative residual of {left / rhs.norm():.1e}"
        finally:
            residual.destroy()
            correction.destroy()

    @staticmethod
    def error_bound(x, rhs, residual):
        """The residual over the root of the least eigenvalue, which is guessed from the size and from x."""
        return residual * max(x.size**0.5, x.norm() / (abs(x.dot(rhs)) ** 0.5 or EPSILON))

    def rounding_error(self, x, definite):
        """The share of x that an error of one rounding in each diagonal entry changes, as in linalg/checks.ts."""
        length = x.norm()
        if length == 0:
            return 0
        if definite:
            return EPSILON * length / (abs(x.dot(self.rhs)) / length or EPSILON * length)
        change = self.vector(0)
        failure = self.refine(change, x, 0)
        share = 1 if failure else EPSILON * change.norm() / length
        change.destroy()
        return share

    def destroy(self):
        if self.transposed:
            self.transposed.drop_solver()
            self.transposed.matrix.destroy()
        self.drop_solver()
        self.matrix.destroy()
        self.rhs.destroy()
