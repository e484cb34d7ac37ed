/* What a device sends, and an address. Nothing is opened. */
#include <math.h>

#include "device/text.h"
#include "fuzz.h"

static void read_address(const char *text, size_t size) {
  static const char *const names[] = {"type", "scale"};
  const char *values[2] = {0};
  char copy[ET_ADDRESS_SIZE];
  et_address address;
  et_error error = {0};
  et_format(copy, sizeof copy, "%.*s", (int)size, text);
  if (accepted(et_split_address(&address, copy, "502", &error), &error))
    accepted(et_read_options(values, names, ET_COUNT(names), address.options, &error), &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static et_line_cutter cutter;
  et_reading reading = {0};
  if (size == 0)
    return 0;
  const et_device device = {.use = (et_use)(data[0] % 4),
                            .count = data[0] < 128 ? 1 + data[0] / 4 % 3 : ET_MOST_CHANNELS};
  cutter.length = 0;
  for (int i = 0; i < 3; i++)
    et_cut_lines(&cutter, &reading, &device, (const char *)data + 1, size - 1);
  for (size_t i = 0; reading.has_values && i < device.count; i++)
    require(isfinite(reading.values[i]) || device.use == ET_READS_MANUAL);
  require(reading.bad == 0 || reading.cause[0]);
  read_address((const char *)data + 1, size - 1);
  return 0;
}
