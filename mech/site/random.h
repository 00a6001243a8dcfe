#pragma once

#include "base/bytes.h"

/* From the kernel's generator. No bytes come twice, even after fork() or in a cloned machine. */
MUST_CHECK enum err kernel_random(uint8_t *out, size_t size);
