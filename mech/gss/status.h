/* The one place where an enum err becomes GSS-API status codes. */
#pragma once

#include "mech/host/host.h"

/* Sets the minor code and returns the major one. */
OM_uint32 to_status(OM_uint32 *minor, enum err err);

OM_uint32 minor_of_error(enum err err);

/* OK if the minor code is none of ours. */
enum err error_of_minor(OM_uint32 minor);
