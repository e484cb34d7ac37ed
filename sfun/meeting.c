#include "meeting.h"

#include <string.h>
#include <xxhash.h>

static sfun_block *present;

static bool is_at_plant(sfun_kind kind) {
  return kind == SFUN_SENSOR || kind == SFUN_REFERENCE || kind == SFUN_ACTUATOR;
}

void sfun_meet(sfun_block *block, const sfun_settings *settings) {
  if (!settings->loop)
    return;
  const char *const names[] = {settings->loop, settings->keys, settings->model};
  for (size_t i = 0; i < ET_COUNT(names); i++)
    block->loop = XXH3_64bits_withSeed(names[i], strlen(names[i]), block->loop);
  block->next = present;
  present = block;
}

void sfun_part(sfun_block *block) {
  sfun_block **link = &present;
  while (*link && *link != block)
    link = &(*link)->next;
  if (*link)
    *link = block->next;
}

void sfun_hand_over(const sfun_block *block) {
  sfun_engine *engines[SFUN_KINDS] = {0};
  et_run run;
  if (!is_at_plant(block->kind))
    return;
  for (const sfun_block *other = present; other; other = other->next) {
    if (other->loop != block->loop || !is_at_plant(other->kind))
      continue;
    if (engines[other->kind])
      return;
    engines[other->kind] = other->engine;
  }
  sfun_engine *actuator = engines[SFUN_ACTUATOR];
  if (!actuator || !engines[SFUN_SENSOR] ||
      (!engines[SFUN_REFERENCE] && actuator->sizes.reference_frame > 0) ||
      actuator->calls->exchange_run(actuator, &run) != ET_OK)
    return;
  engines[SFUN_SENSOR]->calls->exchange_run(engines[SFUN_SENSOR], &run);
  if (engines[SFUN_REFERENCE])
    engines[SFUN_REFERENCE]->calls->exchange_run(engines[SFUN_REFERENCE], &run);
  for (sfun_block *other = present; other; other = other->next)
    other->restarted = other->loop == block->loop ? run.held_start : other->restarted;
}
