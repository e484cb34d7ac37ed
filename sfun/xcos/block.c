/* The computational function of every Xcos block. The interface function passes
 * opar = list(model, loop, keys, endpoint), each ended by a zero, and
 * rpar = [kind, exact_bytes, probe entries, probe subtracts, halts, deadline, loss, burst, delay,
 * seed, manual inputs]. */
#include <scicos.h>
#include <scicos_block4.h>
#include <sciprint.h>

#include "xcos.h"

enum { OUTPUTS = 1, UPDATE = 2, START = 4, END = 5 };

static void report(et_status status, const et_error *error) {
  if (status == ET_OK)
    return;
  sciprint("enctrack: %s\n", error->message); /* the editor shows the other only as a tooltip */
  Coserror("%s", error->message);
}

static et_status describe(sfun_port *ports, size_t *count, int given, const int *sizes,
                          void *const *buffers, const scicos_block *block, et_error *error) {
  *count = (size_t)given;
  for (int i = 0; i < given; i++) {
    const int type = sizes[2 * given + i];
    if (i >= SFUN_MOST_PORTS || (type != SCSREAL_N && type != SCSUINT8_N))
      return ET_FAIL(error, ET_WRONG_WIRE, "%s: Port %d carries a type other than double or uint8.",
                     sfun_kind_name((sfun_kind)block->rpar[0]), i + 1);
    ports[i] = (sfun_port){NULL, type == SCSREAL_N, (size_t)sizes[i] * (size_t)sizes[given + i],
                           buffers[i]};
  }
  return ET_OK;
}

static et_status start(const scicos_block *block, et_error *error) {
  const char *texts[XCOS_TEXTS];
  double numbers[XCOS_NUMBERS] = {0};
  sfun_settings settings;
  if (block->nopar != XCOS_TEXTS || block->nrpar < XCOS_FEWEST_NUMBERS)
    return ET_FAIL(error, ET_BAD_VALUE,
                   "An enctrack block has no settings. Open its dialog, and name its loop.");
  for (int i = 0; i < XCOS_TEXTS; i++)
    texts[i] = block->oparptr[i];
  for (int i = 0; i < XCOS_NUMBERS && i < block->nrpar; i++)
    numbers[i] = block->rpar[i];
  ET_TRY(xcos_settings(&settings, texts, numbers, error));
  if (settings.kind == SFUN_CHANNEL && block->nin > 0)
    settings.channel_bytes = (size_t)block->insz[0];
  sfun_block *instance = NULL;
  ET_TRY(sfun_start(&instance, &settings, error));
  *block->work = instance;
  return ET_OK;
}

static et_status step(const scicos_block *block, int flag, et_error *error) {
  sfun_ports ports = {.time = get_scicos_time()};
  ET_TRY(describe(ports.inputs, &ports.input_count, block->nin, block->insz, block->inptr, block,
                  error));
  ET_TRY(describe(ports.outputs, &ports.output_count, block->nout, block->outsz, block->outptr,
                  block, error));
  return (flag == OUTPUTS ? sfun_outputs : sfun_update)(*block->work, &ports, error);
}

ET_API void et_xcos_block(scicos_block *block, int flag);

void et_xcos_block(scicos_block *block, int flag) {
  et_error error;
  if (flag == START) {
    *block->work = NULL;
    report(start(block, &error), &error);
  } else if (*block->work && (flag == OUTPUTS || flag == UPDATE)) {
    report(step(block, flag, &error), &error);
    const char *warning = sfun_take_warning(*block->work);
    if (warning)
      sciprint("enctrack: warning: %s\n", warning);
  } else if (*block->work && flag == END) {
    sfun_terminate(*block->work);
    *block->work = NULL;
  }
}
