/* Making a client's AUTHENTICATE. Private to this folder. */
#pragma once

#include "mech/ntlm/context.h"

struct answer {
    struct bytes challenge_token; /* as received */
    uint32_t flags;               /* those to use; a delegate may take some away */
    struct buffer *token;         /* result */
    struct key session_key;       /* result */
};

/* Both also note in the context's login which response, MIC and bindings were sent. */
MUST_CHECK enum err answer_ourselves(struct ntlm_context *context,
                                     const struct ntlm_environment *world,
                                     const struct ntlm_challenge *challenge, struct answer *answer);
MUST_CHECK enum err answer_by_delegate(struct ntlm_context *context,
                                       const struct ntlm_environment *world,
                                       const struct ntlm_challenge *challenge,
                                       struct answer *answer);

/* The server's pairs followed by the client's own, and the end marker. */
void put_client_pairs(struct builder *out, const struct ntlm_context *context,
                      const struct av_pairs *from_server, bool announce_mic);

/* Writes the MIC into the finished token. */
void answer_add_mic(const struct ntlm_context *context, struct answer *answer, size_t mic_offset);
