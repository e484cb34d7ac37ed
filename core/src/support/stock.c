#include "support/stock.h"

#include <sodium.h>
#include <string.h>

#include "support/fork.h"

void et_stock_take(et_stock *stock, uint8_t *bytes, size_t size) {
  if (stock->left < size || stock->process != et_process_generation()) {
    stock->process = et_process_generation();
    stock->left = sizeof stock->bytes;
    randombytes_buf(stock->bytes, sizeof stock->bytes);
  }
  stock->left -= size;
  memcpy(bytes, stock->bytes + stock->left, size);
  sodium_memzero(stock->bytes + stock->left, size);
}
