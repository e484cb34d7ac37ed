/* Simulated plant and exosystem, exact or in doubles as the design's arithmetic says. */
#ifndef ENCTRACK_PLANT_H
#define ENCTRACK_PLANT_H

#include "enctrack/design.h"

typedef struct et_plant et_plant;

/* Outputs y and takes u. It has the model's `plant` matrices, noise, disturbance and impulses. */
ET_API et_status et_plant_create(et_plant **plant, const et_design *design, et_error *error);

/* Outputs its state v and takes no input. It follows the model's set-points. */
ET_API et_status et_exosystem_create(et_plant **exosystem, const et_design *design,
                                     et_error *error);

/* Gives a plant with feedthrough this sample's u, which its output needs. Any other ignores it. */
ET_API et_status et_plant_set_input(et_plant *plant, const et_matrix *input, et_error *error);

/* y with its noise, or v. It changes no state. */
ET_API et_status et_plant_output(et_plant *plant, et_matrix *output, et_error *error);

/* `input` is NULL for an exosystem. */
ET_API et_status et_plant_update(et_plant *plant, const et_matrix *input, et_error *error);

/* y without its noise, or r = E v. It lives until the next call on the block. */
ET_API const et_matrix *et_plant_truth(et_plant *plant);
ET_API void et_plant_reset(et_plant *plant);
ET_API void et_plant_destroy(et_plant *plant);

#endif
