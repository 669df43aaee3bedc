// Adaptive Q3 elements in deal.II: Kelly's estimator, bulk marking, CG with algebraic multigrid.
// Usage: adaptive l-shape|layer ERROR THETA [direct]. For each step, prints the unknowns, the H1 error, the CPU seconds of
// the steps so far, without the error's, and those of the process before the first.
#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>
#include <ctime>
using namespace dealii;

struct Exact : Function<2> {
  bool corner;
  double value(const Point<2> &p, unsigned = 0) const override {
    if (!corner) return atan(25 * (p[0] - p[1]));
    return pow(p.norm(), 2. / 3) * cos(2. / 3 * atan2(p[0] - p[1], -p[0] - p[1]));
  }
  Tensor<1, 2> gradient(const Point<2> &p, unsigned = 0) const override {
    const double s = 25 * (p[0] - p[1]), r = p.norm(), a = 2. / 3 * atan2(p[0] - p[1], -p[0] - p[1]);
    if (!corner) return Point<2>(25, -25) / (1 + s * s);
    return 2. / 3 * pow(r, -4. / 3) * (cos(a) * p - sin(a) * Point<2>(-p[1], p[0]));
  }
  double source(const Point<2> &p) const {
    const double s = 25 * (p[0] - p[1]);
    return corner ? 0 : 2500 * s / ((1 + s * s) * (1 + s * s));
  }
};

int main(int count, char **words) {
  Utilities::MPI::MPI_InitFinalize mpi(count, words, 1);
  Exact exact;
  exact.corner = std::string(words[1]) == "l-shape";
  const bool direct = count > 4;
  Triangulation<2> mesh;
  exact.corner ? GridGenerator::hyper_L(mesh) : GridGenerator::hyper_cube(mesh);
  mesh.refine_global(1);
  FE_Q<2> element(3);
  DoFHandler<2> dofs(mesh);
  FEValues<2> values(element, QGauss<2>(4), update_values | update_gradients | update_quadrature_points | update_JxW_values);
  const double before = double(clock()) / CLOCKS_PER_SEC;
  for (double seconds = 0;;) {
    clock_t start = clock();
    dofs.distribute_dofs(element);
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    VectorTools::interpolate_boundary_values(dofs, 0, exact, constraints);
    constraints.close();
    DynamicSparsityPattern entries(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, entries, constraints, false);
    SparsityPattern pattern;
    pattern.copy_from(entries);
    SparseMatrix<double> matrix(pattern);
    Vector<double> u(dofs.n_dofs()), rhs(u.size()), load(16);
    FullMatrix<double> local(16, 16);
    std::vector<types::global_dof_index> numbers(16);
    for (const auto &cell : dofs.active_cell_iterators()) {
      values.reinit(cell);
      local = 0, load = 0;
      for (unsigned k = 0; k < 16; k++) {
        const double weight = values.JxW(k), f = exact.source(values.quadrature_point(k));
        for (unsigned i = 0; i < 16; i++) {
          load(i) += f * values.shape_value(i, k) * weight;
          for (unsigned j = 0; j < 16; j++) local(i, j) += values.shape_grad(i, k) * values.shape_grad(j, k) * weight;
        }
      }
      cell->get_dof_indices(numbers);
      constraints.distribute_local_to_global(local, load, numbers, matrix, rhs);
    }
    if (direct) {
      SparseDirectUMFPACK factor;
      factor.initialize(matrix), factor.vmult(u, rhs);
    } else {
      TrilinosWrappers::PreconditionAMG multigrid;
      multigrid.initialize(matrix, TrilinosWrappers::PreconditionAMG::AdditionalData(true, true));
      SolverControl control(2000, 1e-11 * rhs.l2_norm());
      SolverCG<>(control).solve(matrix, u, rhs, multigrid);
    }
    constraints.distribute(u);
    Vector<float> indicators(mesh.n_active_cells());
    KellyErrorEstimator<2>::estimate(dofs, QGauss<1>(4), {}, u, indicators);
    seconds += double(clock() - start) / CLOCKS_PER_SEC;
    Vector<double> errors;
    VectorTools::integrate_difference(dofs, u, exact, errors, QGauss<2>(10), VectorTools::H1_seminorm);
    printf("%u %.3e %.2f %.2f\n", dofs.n_dofs(), errors.l2_norm(), seconds, before);
    if (errors.l2_norm() <= atof(words[2])) return 0;
    start = clock();
    GridRefinement::refine_and_coarsen_fixed_fraction(mesh, indicators, atof(words[3]), 0, -1, VectorTools::L2_norm);
    mesh.execute_coarsening_and_refinement();
    seconds += double(clock() - start) / CLOCKS_PER_SEC;
  }
}
