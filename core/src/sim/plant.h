/* What the simulator needs of a plant beyond the public calls. */
#ifndef ET_SIM_PLANT_H
#define ET_SIM_PLANT_H

#include "enctrack/plant.h"

/* In doubles, whatever the design's arithmetic. */
et_status et_plant_create_in_doubles(et_plant **plant, const et_design *design, et_error *error);

#endif
