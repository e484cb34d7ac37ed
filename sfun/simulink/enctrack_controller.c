#define S_FUNCTION_NAME enctrack_controller
#define BLOCK_KIND SFUN_CONTROLLER
#include "sfunction.inc"
