/* The whole API. Data flows from a model to a design, and from there to keys and blocks. */
#ifndef ENCTRACK_ENCTRACK_H
#define ENCTRACK_ENCTRACK_H

#include "enctrack/block.h"
#include "enctrack/channel.h"
#include "enctrack/deploy.h"
#include "enctrack/encrypted.h"
#include "enctrack/file.h"
#include "enctrack/job.h"
#include "enctrack/key_file.h"
#include "enctrack/law.h"
#include "enctrack/limits.h"
#include "enctrack/loop.h"
#include "enctrack/plant.h"
#include "enctrack/remote.h"
#include "enctrack/report.h"
#include "enctrack/runtime.h"
#include "enctrack/sweep.h"

#endif
