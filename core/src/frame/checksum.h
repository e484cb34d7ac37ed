/* The checksum of frames and messages. */
#ifndef ET_FRAME_CHECKSUM_H
#define ET_FRAME_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

uint64_t et_checksum(const uint8_t *bytes, size_t size);
uint64_t et_checksum_on_avx2(const uint8_t *bytes, size_t size);

#endif
