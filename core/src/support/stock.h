/* The system's randomness, fetched in larger pieces, since a call costs more than its bytes. */
#ifndef ET_SUPPORT_STOCK_H
#define ET_SUPPORT_STOCK_H

#include <stddef.h>
#include <stdint.h>

enum { ET_STOCK_BYTES = 256 }; /* the most that libsodium fetches with one call */

/* Starts from {0}. Wipe it if what it gives is secret. */
typedef struct et_stock {
  uint8_t bytes[ET_STOCK_BYTES];
  size_t left;
  unsigned process;
} et_stock;

/* At most ET_STOCK_BYTES, of which the stock keeps no copy. A forked child fetches its own. */
void et_stock_take(et_stock *stock, uint8_t *bytes, size_t size);

#endif
