/* Remark 2's controller as a recursion, in coordinates that make it integer. */
#include <flint/fmpz_mat.h>

#include "design/recursive/injection.h"
#include "design/recursive/recursive.h"

/* A basis of the lattice that the columns span. */
static const et_qmat *lattice_basis(et_pool *pool, const et_qmat *generators) {
  const et_qmat *rows = et_transpose(pool, generators);
  fmpz *denominator = et_integer(pool);
  fmpz_mat_t integer;
  fmpz_mat_t hermite;
  fmpz_mat_init(integer, rows->r, rows->c);
  fmpz_mat_init(hermite, rows->r, rows->c);
  fmpq_mat_get_fmpz_mat_matwise(integer, denominator, rows);
  fmpz_mat_hnf(hermite, integer);
  slong rank = 0;
  while (rank < rows->r && !fmpz_mat_is_zero_row(hermite, rank))
    rank++;
  et_qmat *basis = et_zeros(pool, rows->r, rows->c);
  fmpq_mat_set_fmpz_mat_div_fmpz(basis, hermite, denominator);
  fmpz_mat_clear(integer);
  fmpz_mat_clear(hermite);
  return et_transpose(pool, et_rows(pool, basis, 0, rank));
}

/* Integer inputs reach a lattice of states, which the state matrix maps into itself. In a basis of
 * that lattice the recursion is integer, and so is the output if the autoregressive taps are. */
static et_status build(et_integer_controller *integer, const et_stage *stage) {
  et_pool *pool = stage->pool;
  et_injection injection;
  ET_TRY(et_choose_injection(&injection, integer, stage));
  const et_qmat *state = et_divide(pool, injection.state, integer->gamma);
  const et_qmat *input = et_divide(pool, injection.input, integer->gamma);
  const et_qmat *generators = input;
  for (const et_qmat *block = et_mul(pool, state, input); !fmpq_mat_is_zero(block);
       block = et_mul(pool, state, block))
    generators = et_beside(pool, generators, block);
  const et_qmat *similarity = lattice_basis(pool, generators);
  const et_qmat *update =
      et_solve(pool, similarity, et_beside(pool, et_mul(pool, state, similarity), input));
  const et_qmat *output = et_mul(pool, injection.output, similarity);
  et_report_matrix(stage->notes, "T", "similarity T", similarity);
  et_report_matrix(stage->notes, "state_matrix", "state matrix",
                   et_columns(pool, update, 0, update->r));
  et_report_matrix(stage->notes, "input_matrix", "input matrix, on [a; b; u_bar]",
                   et_columns(pool, update, update->r, input->c));
  et_report_matrix(stage->notes, "output_matrix", "output matrix", output);
  et_finish_recursive(integer, stage, output, update);
  return ET_OK;
}

const et_form et_nilpotent_form = {&et_recursive_family, build, et_injection_pairs};
