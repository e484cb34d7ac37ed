/* The two loops that modular arithmetic spends its time in. Both take constant time. */
#ifndef ET_CIPHER_BIGNUM_LIMB_KERNEL_H
#define ET_CIPHER_BIGNUM_LIMB_KERNEL_H

#include <gmp.h>

typedef struct et_limb_kernel {
  /* As mpn_addmul_1 and mpn_sec_tabselect. */
  mp_limb_t (*add_row)(mp_limb_t *sum, const mp_limb_t *row, mp_size_t size, mp_limb_t factor);
  void (*select)(volatile mp_limb_t *picked, const volatile mp_limb_t *table, mp_size_t size,
                 mp_size_t entries, mp_size_t which);
} et_limb_kernel;

extern const et_limb_kernel et_gmp_kernel;

/* The fastest that this processor has for numbers of that many limbs. */
const et_limb_kernel *et_limb_kernel_for(mp_size_t size);

#endif
