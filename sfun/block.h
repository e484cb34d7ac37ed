/* A running block, and how it follows the samples of its host. */
#ifndef ET_SFUN_BLOCK_H
#define ET_SFUN_BLOCK_H

#include "engine.h"

struct sfun_block {
  sfun_kind kind;
  bool halts;
  sfun_ports ports;
  sfun_engine *engine;
  uint64_t step;
  bool started;
  double sample_start;       /* the host's time */
  bool staged;               /* the engine has an output to make final */
  uint64_t staged_inputs[2]; /* a hash */
  uint64_t loop;             /* a hash of what names it */
  sfun_block *next;          /* among those that are running */
  bool restarted; /* its loop is in a later run, whose steps no longer count the host's samples */
  bool has_warned, warning_waits;
  et_error warning;
};

/* Whether the block runs when its inputs do, having no clock of its own. */
bool sfun_follows_frames(sfun_kind kind);

/* Notes the host's time, and ends the last sample of a block that follows frames. */
et_status sfun_keep_time(sfun_block *block, const sfun_ports *ports, et_error *error);

/* `idle` is set if there is nothing to make final. */
et_status sfun_compute(sfun_block *block, const sfun_ports *ports, bool *idle, et_error *error);

et_status sfun_end_sample(sfun_block *block, const sfun_ports *ports, et_error *error);

#endif
