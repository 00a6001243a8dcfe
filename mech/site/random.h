#pragma once

#include "base/bytes.h"

/* From the kernel's generator. A forked child never draws the bytes that its parent does. */
MUST_CHECK enum err kernel_random(uint8_t *out, size_t size);
