/* A context as bytes, at any step. They hold its keys in the clear. See docs/formats.md. */
#pragma once

#include "base/record.h"
#include "mech/ntlm/context.h"

void put_ntlm_context(struct builder *out, const struct ntlm_context *context);

/* Fills a context that is all zero. The caller releases it, even after a fault. */
void record_ntlm_context(struct record *record, struct ntlm_context *context);

void put_secret(struct builder *out, const struct secret *secret);
void record_secret(struct record *record, struct secret *secret);
