#include "config/law_file.h"

#include <string.h>

#include "enctrack/limits.h"
#include "support/choice.h"

et_law_view et_cloud_view(const et_law *law) {
  return law->plan->needs.cipher->layout ? ET_HIDDEN_LAW : ET_WHOLE_LAW;
}

static void print_cipher_sizes(et_text *text, const et_law *law) {
  const et_cipher_needs *needs = &law->plan->needs;
  et_text_print(text, ",\n  \"inputs\": %zu, \"gain_bits\": %ld, \"spread_bits\": %ld", law->inputs,
                needs->gain_bits, needs->spread_bits);
  if (needs->cipher->layout)
    needs->cipher->layout->print(text, law);
}

static void print_open(et_text *text, const et_law *law, bool with_taps) {
  const et_cipher_needs *needs = &law->plan->needs;
  et_text_print(
      text,
      ",\n  \"cipher\": \"%s\", \"modulus_bits\": %ld, \"key_bits\": %ld, \"insecure\": %d,\n",
      needs->cipher->name, needs->modulus_bits, needs->key_bits, needs->insecure);
  et_text_print(text,
                "  \"outputs\": %zu, \"references\": %zu, \"depth\": %zu, \"sends_residual\": "
                "%d,\n  \"zoom_in_halves\": %d, \"most_halvings\": %ld, \"gamma\": ",
                law->outputs, law->signals - law->outputs, law->depth, law->sends_residual,
                law->zoom.by_halving, law->zoom.floor);
  et_print_rational(text, law->zoom.gamma);
  if (law->held_start)
    et_text_print(text, ",\n  \"held_start\": 1");
  if (!with_taps || needs->cipher->layout)
    print_cipher_sizes(text, law);
  if (!with_taps)
    return;
  et_print_matrix_member(text, "output", &law->output);
  et_print_matrix_member(text, "update", &law->update);
  et_print_matrix_member(text, "residual", &law->residual);
  et_print_hex_member(text, "parties", law->parties_digest, sizeof law->parties_digest);
}

void et_print_law(et_text *text, const et_law *law, et_law_view view) {
  if (view == ET_HIDDEN_LAW)
    law->plan->needs.cipher->layout->print_for_cloud(text, law);
  else
    print_open(text, law, view == ET_WHOLE_LAW);
  if (et_law_is_extended(law))
    et_text_print(text, ",\n  \"max_outage\": %zu, \"verify\": %d", law->outage, law->verify);
  et_print_hex_member(text, "id", law->id, sizeof law->id);
}

static void read_matrices(et_members *in, et_law *law) {
  et_read_mpq_matrix(in, "output", &law->output);
  et_read_mpq_matrix(in, "update", &law->update);
  et_read_mpq_matrix(in, "residual", &law->residual);
  const size_t states = law->update.rows;
  const size_t used = states + (law->depth + 1) * law->signals;
  const size_t control_columns = law->output.columns - used;
  law->inputs = law->output.rows;
  et_require(in,
             et_mpq_matrix_is_integer(&law->output) && law->inputs >= 1 &&
                 law->inputs <= ET_MAX_DIMENSION && law->output.columns >= used &&
                 control_columns % law->inputs == 0 &&
                 (!law->zoom.by_halving || control_columns == 0),
             "output");
  et_require(in,
             et_mpq_matrix_is_integer(&law->update) &&
                 (states == 0 || (!law->zoom.by_halving &&
                                  law->update.columns == states + law->signals + law->inputs)),
             "update");
  et_require(in,
             et_mpq_matrix_is_integer(&law->residual) && law->residual.rows == 1 &&
                 law->residual.columns >= 1 &&
                 (law->residual.columns - 1) * law->inputs <= control_columns,
             "residual");
  et_read_hex(in, "parties", law->parties_digest, sizeof law->parties_digest);
  if (!in->damaged)
    et_law_count_states(law);
}

static void read_zoom(et_members *in, et_law *law, bool by_halving) {
  et_mpq_matrix gamma = {0};
  const long floor = et_read_count(in, "most_halvings", ET_NO_FLOOR, ET_MAX_EXPONENT);
  et_read_mpq_matrix(in, "gamma", &gamma);
  et_require(in,
             et_mpq_matrix_count(&gamma) == 1 && mpq_sgn(gamma.entries) > 0 &&
                 mpq_cmp_ui(gamma.entries, 1, 1) <= 0 &&
                 mpz_sizeinbase(mpq_denref(gamma.entries), 2) <= ET_MAX_NUMBER_BITS,
             "gamma");
  if (!in->damaged)
    et_zoom_set(&law->zoom, gamma.entries, by_halving, floor);
  et_mpq_matrix_clear(&gamma);
}

static void read_needs(et_members *in, et_law *law, et_cipher_needs *needs) {
  const bool by_halving = et_read_count(in, "zoom_in_halves", 0, 1);
  const bool own_modulus = needs->cipher->fixes_modulus && !by_halving;
  needs->recursive = !by_halving;
  needs->modulus_bits =
      et_read_count(in, "modulus_bits", !own_modulus, own_modulus ? 0 : ET_MAX_MODULUS_BITS);
  needs->key_bits =
      et_read_count(in, "key_bits", needs->cipher->has_key_bits ? 16 : 0, ET_MAX_KEY_BITS);
  needs->insecure = et_read_count(in, "insecure", 0, 1);
  law->depth = et_read_size(in, "depth", 0, ET_MAX_LAGS);
  law->sends_residual = et_read_count(in, "sends_residual", 0, 1);
  law->held_start = et_read_optional_count(in, "held_start", by_halving);
  et_require(in, by_halving || law->outage == 0, "max_outage");
  read_zoom(in, law, by_halving);
  needs->shape.lags = law->depth + 1;
  if (needs->cipher->layout)
    needs->cipher->layout->read_shape(in, &needs->shape);
}

static et_status plan_without_taps(et_law *law, et_members *in, et_cipher_needs needs,
                                   et_error *error) {
  law->inputs = et_read_size(in, "inputs", 1, ET_MAX_DIMENSION);
  needs.gain_bits = et_read_count(in, "gain_bits", 0, 4 * ET_MAX_MODULUS_BITS);
  needs.spread_bits = et_read_count(in, "spread_bits", 0, 4 * ET_MAX_MODULUS_BITS);
  return in->damaged ? ET_OK : et_law_plan(law, needs, error);
}

static et_status read_open(et_law *law, et_members *in, et_cipher_needs needs, bool with_taps,
                           et_error *error) {
  read_needs(in, law, &needs);
  if (with_taps)
    read_matrices(in, law);
  else
    et_read_hex(in, "id", law->id, sizeof law->id);
  if (!in->damaged)
    ET_TRY(with_taps ? et_law_seal(law, needs, error) : plan_without_taps(law, in, needs, error));
  if (!in->damaged && needs.cipher->layout)
    needs.cipher->layout->read(in, law);
  return ET_OK;
}

et_status et_read_law(et_law **law, et_members *in, bool for_cloud, bool with_taps,
                      et_error *error) {
  size_t index = 0;
  uint8_t id[ET_ID_BYTES];
  *law = NULL;
  ET_TRY_AT(et_find_choice(&index, et_cipher_name, et_read_text(in, "cipher"), error), error,
            "cipher");
  const et_cipher *cipher = et_cipher_at(index);
  ET_TRY(et_law_create(law, cipher, error));
  et_law *self = *law;
  self->outputs = et_read_size(in, "outputs", 1, ET_MAX_DIMENSION);
  self->signals = self->outputs + et_read_size(in, "references", 0, ET_MAX_DIMENSION);
  self->outage = (size_t)et_read_optional_count(in, "max_outage", ET_MAX_OUTAGE);
  self->verify = et_read_optional_count(in, "verify", 1);
  et_read_hex(in, "id", id, sizeof id);
  if (for_cloud && cipher->layout)
    cipher->layout->read_for_cloud(in, self);
  else
    ET_TRY(read_open(self, in, (et_cipher_needs){.cipher = cipher}, with_taps, error));
  if (in->damaged)
    return ET_FAIL(error, ET_BAD_VALUE, "The exported controller is damaged at \"%s\".",
                   in->damaged);
  return memcmp(id, self->id, sizeof id) == 0
             ? ET_OK
             : ET_FAIL(error, ET_BAD_VALUE,
                       "The exported controller was changed: it no longer matches its id. Export "
                       "it again.");
}
