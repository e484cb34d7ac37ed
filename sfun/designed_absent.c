/* Takes the place of designed.c in the library that has the runtime alone. */
#include "engine.h"

et_status sfun_open_designed(sfun_engine **engine, const sfun_settings *settings, bool sizes_only,
                             et_error *error) {
  (void)sizes_only;
  *engine = NULL;
  return ET_FAIL(error, ET_UNSUPPORTED,
                 "These blocks run from the folder that `enctrack deploy MODEL --out FOLDER` "
                 "writes, but \"%.200s\" is no folder.",
                 settings->model);
}
