#define S_FUNCTION_NAME enctrack_sensor
#define BLOCK_KIND SFUN_SENSOR
#include "sfunction.inc"
