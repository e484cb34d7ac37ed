#define S_FUNCTION_NAME enctrack_actuator
#define BLOCK_KIND SFUN_ACTUATOR
#include "sfunction.inc"
