#define S_FUNCTION_NAME enctrack_reference
#define BLOCK_KIND SFUN_REFERENCE
#include "sfunction.inc"
