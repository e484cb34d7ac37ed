/* Where the separate blocks of one loop find each other, so that the actuator's run reaches the
 * encryptors with no wire. Hosts call this from one thread. */
#ifndef ET_SFUN_MEETING_H
#define ET_SFUN_MEETING_H

#include "block.h"

void sfun_meet(sfun_block *block, const sfun_settings *settings);
void sfun_part(sfun_block *block);

/* Has the encryptors join the actuator's run. It does nothing unless the diagram has exactly one
 * block for each of the parties at the plant. */
void sfun_hand_over(const sfun_block *block);

#endif
